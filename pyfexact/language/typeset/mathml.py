"""Write boxes as MathML Core, which browsers render with no script or download."""

from html import escape

from pyfexact.exact.limits import too_deep
from pyfexact.language.syntax.tree import Node
from pyfexact.language.typeset.boxes import EMPTY, Box
from pyfexact.language.typeset.layout import lay_out
from pyfexact.language.typeset.names import ACCENTS

_SPACES = {"thin": "0.17em", "wide": "0.33em"}
_TIGHT = ' lspace="0" rspace="0"'
_SCRIPTS = {"scripts": ("msub", "msup", "msubsup"), "limits": ("munder", "mover", "munderover")}
_CELL = ' style="text-align:left;padding:0.15em 0.4em"'
_LINE = ' style="padding:0"'


def _element(name: str, *children: str, attributes: str = "") -> str:
    return f"<{name}{attributes}>{''.join(children)}</{name}>"


def _token(name: str, text: str, attributes: str = "") -> str:
    shown = "".join(c if c.isprintable() else "\ufffd" for c in text)
    return _element(name, escape(shown), attributes=attributes)


def _table(rows: list[list[str]], style: str) -> str:
    cells = ([_element("mtd", cell, attributes=style) for cell in row] for row in rows)
    return _element("mtable", *(_element("mtr", *row) for row in cells))


def _mathml(box: Box) -> str:
    kind, text, parts = box.kind, box.text, [*map(_mathml, box.parts)]
    match kind:
        case "row":
            return _element("mrow", *parts)
        case "number":
            return _token("mn", text)
        case "letter" | "word" | "function":
            upright = len(text) == 1 and (kind == "word" or "Α" <= text <= "Ω")
            return _token("mi", text, ' mathvariant="normal"' * upright)
        case "prose":
            return _token("mtext", text)
        case "space":
            return f'<mspace width="{_SPACES[text]}"/>'
        case "accent":
            accent = _token("mo", ACCENTS[text], ' stretchy="false"')
            return _element("mover", *parts, accent, attributes=' accent="true"')
        case "fraction":
            return _element("mfrac", *parts)
        case "root":
            return (
                _element("msqrt", parts[0]) if box.parts[1] == EMPTY else _element("mroot", *parts)
            )
        case "scripts" | "limits":
            low, high = (part != EMPTY for part in box.parts[1:])
            scripts = [parts[1]] * low + [parts[2]] * high
            element = _element(_SCRIPTS[kind][low + 2 * high - 1], parts[0], *scripts)
            worded = kind == "limits" and box.parts[0].kind == "function"
            return _element("mrow", element, '<mspace width="0.17em"/>') if worded else element
        case "fence":
            attributes = _TIGHT + f' stretchy="{str(box.tall).lower()}"'
            opening, closing = (_token("mo", bracket, attributes) for bracket in text)
            return _element("mrow", opening, *parts, closing)
        case "stack":
            return _table([[line] for line in parts], _LINE)
        case "cases":
            rows = [parts[at : at + 2] for at in range(0, len(parts), 2)]
            return _element("mrow", _token("mo", "{"), _table(rows, _CELL))
    tight = kind == "prefix" or (kind == "mark" and text not in ",;")
    fixed = ' stretchy="false"' * (text in "⇒⇔/")
    return _token("mo", {"-": "−", "·": "⋅"}.get(text, text), _TIGHT * tight + fixed)


def to_mathml(node: Node) -> str:
    """Typeset a tree as one inline `<math>` element, with fractions and limits at full size.

    >>> from pyfexact.language.syntax.parser import parse
    >>> to_mathml(parse("a1"))
    '<math displaystyle="true"><msub><mi>a</mi><mn>1</mn></msub></math>'
    """
    try:
        return _element("math", _mathml(lay_out(node)), attributes=' displaystyle="true"')
    except RecursionError:
        raise too_deep() from None
