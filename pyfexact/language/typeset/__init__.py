"""Trees as typeset mathematics, in LaTeX and MathML."""

from pyfexact.language.typeset.latex import to_latex
from pyfexact.language.typeset.mathml import to_mathml

__all__ = ["to_latex", "to_mathml"]
