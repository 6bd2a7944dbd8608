"""Settle what LaTeX leaves open: whether a_1 is a name or an entry, and whose grade μ_i is."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from pyfexact.language.syntax.symbols import GRADES
from pyfexact.language.syntax.tree import THE_LIST, Node

# Names that papers give to fuzzy numbers.
FUZZY_STYLE = re.compile(r"([a-eA-Zα-δ]|alpha|beta|gamma|delta)(_[a-z]+)*_?[0-9]*")
# A bare π is the constant.
GRADE_NAMES = {letter: name for letter, name in GRADES.items() if letter != "π"}


def with_entries(tree: Node, lists: Collection[str], names: Collection[str]) -> Node:
    """Make a_1 an entry where a is one of the `lists`, unless a1 is one of the `names`."""

    def change(node: Node) -> Node | None:
        digits = node.name.removeprefix(node.stem)
        if node.stem not in lists or not digits.isdigit() or node.name in names:
            return None
        return node.made(
            "entry", node.made("name", name=node.stem), node.made("number", name=digits)
        )

    return tree.rewritten(change)


def with_owner(tree: Node, owners: Sequence[str]) -> Node:
    """Give each μ_i and μ_1 to the one name that it can belong to."""

    def change(node: Node) -> Node | None:
        if node.kind != "name" or not node.name.startswith(THE_LIST):
            return None
        digits = node.name.removeprefix(THE_LIST)
        if len(owners) != 1:
            raise node.error(
                f"this may be the grade of {' or of '.join(owners) or 'any fuzzy number'}; "
                rf"say whose, as in \mu_{{{[*owners, 'a'][0]}_{digits or 'i'}}}"
            )
        return replace(node, name=owners[0] + digits, stem=owners[0] * bool(digits))

    return tree.rewritten(change)


def in_definition(body: Node, parameters: Sequence[str], declared: Collection[str]) -> Node:
    """Settle a body by its parameters. A bare μ or ν there is a grade of the fuzzy one."""
    fuzzy = list(filter(FUZZY_STYLE.fullmatch, parameters))

    def change(node: Node) -> Node | None:
        if node.kind != "name" or not node.latex or node.name not in bare:
            return None
        if len(fuzzy) > 1:
            grade = GRADE_NAMES[node.name]
            raise node.error(
                f"this may be the grade of {' or of '.join(fuzzy)}, or a number; "
                rf"write \{grade}_{{{fuzzy[0]}}}, or declare {node.name}"
            )
        return node.made("call", node.made("name", name=fuzzy[0]), name=GRADE_NAMES[node.name])

    bare = GRADE_NAMES.keys() - {*parameters, *declared} if fuzzy else set()
    stems = list(dict.fromkeys(name.rstrip("0123456789") for name in fuzzy))
    return with_entries(with_owner(body.rewritten(change), stems), parameters, parameters)
