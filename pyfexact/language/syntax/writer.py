"""Write a tree as plain text that reads back to the same tree."""

from collections.abc import Iterable

from pyfexact.language.syntax.tree import FOLDS, LEVEL, Node

_IF, _NOT, _NEGATE, _ATOM = -1.0, LEVEL["=="] - 0.5, LEVEL["^"] - 0.5, LEVEL["^"] + 1.0


def binding(node: Node) -> float:
    """Tell how tightly a node holds together, on the scale of `LEVEL`."""
    if node.kind == "chain":
        return LEVEL[node.operators[0]]
    return {"if": _IF, "not": _NOT, "negate": _NEGATE}.get(node.kind, _ATOM)


def _above(level: float, node: Node) -> str:
    return written(node) if binding(node) > level else f"({written(node)})"


def _listed(nodes: Iterable[Node]) -> str:
    return ", ".join(map(written, nodes))


def _comprehension(node: Node) -> str:
    text, joined = written(node.args[0]), False
    for clause in node.args[1:]:
        if clause.kind == "where":
            text += f" if {_above(_IF, clause.args[0])}"
        else:
            text += f", {clause.name}" if joined and not clause.args else f" for {clause.name}"
            if clause.args:
                text += " in " + "..".join(_above(LEVEL["∨"], end) for end in clause.args)
        joined = clause.kind == "over" and not clause.args
    return text


def written(node: Node) -> str:
    """Write a tree.

    >>> from pyfexact.language.syntax.parser import parse
    >>> written(parse(r"$\\sum_i \\frac{x_i}{2k}$"))
    'sum(x[i]/(2*k) for i)'
    """
    kind, args, level = node.kind, node.args, binding(node)
    if kind == "chain":
        text = _above(level, args[0])
        for operator, arg in zip(node.operators, args[1:], strict=True):
            text += operator if operator in "*/^" else f" {operator} "
            text += _above(level, arg)
        return text
    if kind == "call":
        bare = node.name in FOLDS and len(args) == 1 and args[0].kind == "for"
        if bare and (node.name in ("sum", "prod") or len(args[0].args) == 2):
            return f"{node.name}({_comprehension(args[0])})"
        return f"{node.name}({_listed(args)})"
    if kind == "if":
        return f"{_above(_IF, args[1])} if {_above(_IF, args[0])} else {written(args[2])}"
    if kind in ("negate", "not"):
        return ("-" if kind == "negate" else "not ") + _above(level, args[0])
    if kind == "entry":
        return f"{_above(LEVEL['^'], args[0])}[{_listed(args[1:])}]"
    if kind in ("for", "list"):
        return f"[{_comprehension(node) if kind == 'for' else _listed(args)}]"
    return f"({_listed(args)})" if kind == "tuple" else node.name


def plain_text(node: Node) -> str:
    """Give a node as the user typed it, unless that was LaTeX."""
    return written(node) if any(part.latex for part in node.walk()) else node.text
