"""The words that head a supply column or a demand row."""

import re

_WORDS = {
    "supply": r"suppl(y|ies)|availab\w*|capacit\w*|stocks?|production|offre|oferta|offerta|angebot|"
    r"[as]_?\{?i\}?",
    "demand": r"demand\w*|require\w*|needs?|domanda|nachfrage|bedarf|[bd]_?\{?j\}?",
}


def margin_named(label: str) -> str | None:
    """Give "supply" or "demand" if a label is a usual name for just that margin."""
    text = re.sub(r"\(.*\)|\[.*\]|[:↓→]", "", label[:200].lower()).strip()
    for margin, words in _WORDS.items():
        if re.fullmatch(rf"((total|fuzzy|[a-z]{{4,}}) )?({words})", text):
            return margin
    return None
