"""Write docs/catalogue.md from the law files: python proofs/make_table.py"""

from pathlib import Path

from pyfexact.files.documents import parse_toml
from pyfexact.files.laws import read_laws
from pyfexact.fuzzy.families import GENERATORS

PROOFS = Path(__file__).parent
PAGE = PROOFS.parent / "docs" / "catalogue.md"
MARKS = {"proved": "✓", "refuted": "✗", "unknown": "?"}
INTRODUCTION = """# Catalogue

The laws in `proofs/`, with the verdict that each gets: ✓ proved, ✗ refuted, ? unknown, and blank
where it is not stated for a family. A mark covers every parameter above 0 unless it names one, so
✗ means that some parameter fails. The tests hold the prover to this table.
`pyfexact prove --catalogue` shows the statements, proofs and counterexamples, and
`python proofs/make_table.py` writes this page.
"""


def mark(law):
    parameter = law.family.partition("(")[2].rstrip(")")
    return MARKS[law.expect] + (f" ({parameter})" if parameter[:1].isdigit() else "")


def page():
    lines = [INTRODUCTION]
    for path in sorted(PROOFS.glob("*.toml")):
        table = {}
        for law in read_laws(path):
            table.setdefault(law.name, {}).setdefault(law.family.partition("(")[0], []).append(
                mark(law)
            )
        families = [name for name in GENERATORS if any(name in row for row in table.values())]
        lines += [f"## {parse_toml(path.read_text('utf-8'))['title']}\n"]
        lines += [f"| Law | {' | '.join(families)} |", "|---" * (len(families) + 1) + "|"]
        for name, row in table.items():
            cells = [
                name.replace("*", r"\*"),
                *(", ".join(row.get(family, [])) for family in families),
            ]
            lines.append(f"| {' | '.join(cells)} |")
        lines.append("")
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
