"""The shorthand of papers in a law: a_1, μ_i with no owner, and letters that look like grades."""

from collections.abc import Mapping, Sequence

from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.subscripts import GRADE_NAMES
from pyfexact.language.syntax.tree import THE_LIST, Node
from pyfexact.laws.reading import PERMUTATION, WEIGHTS, is_fuzzy
from pyfexact.laws.uses import USUAL_PFN, Uses


def with_subscripts(
    context: Context, trees: Mapping[str, Node], declared: Mapping[str, str]
) -> tuple[Context, dict[str, Node]]:
    """Settle a_1 and μ_i, by the lists and the fuzzy numbers that the law has."""
    nodes = [node for node, _ in context.reached(trees.values(), context.written_by_user())]
    if not any(node.stem or node.name == THE_LIST for node in nodes):
        return context, dict(trees)
    uses, names = Uses(context, trees.values()), context.free_names(trees.values())
    lists = {*uses.axes, *(x for x, kind in declared.items() if kind in (WEIGHTS, PERMUTATION))}
    known = {name: is_fuzzy(kind) for name, kind in declared.items()}
    fuzzy = uses.pfn_names(known, filter(USUAL_PFN.fullmatch, names)) & names.keys()
    owners = {x.rstrip("0123456789") for x in fuzzy if x in lists or x[-1].isdigit()}
    found = sorted(owners - {THE_LIST}) or ["a"] * ("a" not in names)
    lists.update(found if THE_LIST in lists else ())
    context, settled = context.resolved(list(trees.values()), lists, found)
    return context, dict(zip(trees, settled, strict=True))


def refuse_bare_grades(nodes: Sequence[Node], undeclared: Mapping[str, Node]) -> None:
    """Refuse a ν, or a v beside μ, that LaTeX would leave a free number in a law about grades.

    A lone μ is often a scalar, as in (λ + μ)a.
    """
    called = {GRADE_NAMES.get(node.name, node.name) for node in nodes if node.kind == "call"}
    on_fuzzy = "mu" in called or any({"⊕", "⊗"} & {*node.operators} for node in nodes)
    on_fuzzy |= any(node.kind == "tuple" for node in nodes)
    for name, node in undeclared.items():
        if node.latex and name == "ν" and on_fuzzy:
            raise node.error(
                r"this ν may be a grade or a number; say whose it is, as in \nu_a, or declare ν"
            )
        if node.latex and "v" in (name, node.stem) and "mu" in called and "nu" not in called:
            raise node.error(
                rf"this v may be the grade ν or a number; write \nu, or declare {name}"
            )
