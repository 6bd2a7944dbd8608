"""Settle what LaTeX leaves open: whether a_1 is a name or an entry, and whose grade μ_i is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from pyfexact.language.semantics.context import Context
from pyfexact.language.semantics.definitions import FUZZY_STYLE, Definition, with_bodies
from pyfexact.language.syntax.tree import THE_LIST, Node


def _settled(
    tree: Node,
    definitions: Mapping[str, Definition],
    parameters: Collection[str],
    lists: Collection[str],
    owners: Sequence[str],
) -> Node:
    if parameters:
        owners = [name for name in parameters if FUZZY_STYLE.fullmatch(name)]
        owners = list(dict.fromkeys(name.rstrip("0123456789") or name for name in owners))

    def change(node: Node) -> Node | None:
        if node.kind != "name" or not (node.stem or node.name == THE_LIST):
            return None
        stem, digits = node.stem or node.name, node.name.removeprefix(node.stem or node.name)
        if stem == THE_LIST:
            if len(owners) != 1:
                raise node.error(
                    f"this may be the grade of {' or of '.join(owners) or 'any fuzzy number'}; "
                    rf"say whose, as in \mu_{{{[*owners, 'a'][0]}_{digits or 'i'}}}"
                )
            stem = owners[0]
        name = stem + digits
        is_list = stem in parameters or stem in lists
        is_list |= stem in definitions and definitions[stem].body.kind in ("list", "for")
        if digits.isdigit() and is_list and name not in parameters and name not in definitions:
            return node.made(
                "entry", node.made("name", name=stem), node.made("number", name=digits)
            )
        return replace(node, name=name, stem=stem * bool(digits))

    return tree.rewritten(change)


def resolved(
    context: Context, trees: Sequence[Node], lists: Collection[str] = (), owners: Sequence[str] = ()
) -> tuple[Context, list[Node]]:
    """Rewrite trees and definitions, given a law's `lists` and the possible `owners` of μ_i."""
    definitions = context.definitions
    bodies = {
        name: _settled(d.body, definitions, d.parameters, lists, owners)
        for name, d in definitions.items()
    }
    if any(bodies[name] is not d.body for name, d in definitions.items()):
        context = replace(context, definitions=with_bodies(definitions, bodies))
    return context, [_settled(tree, definitions, (), lists, owners) for tree in trees]
