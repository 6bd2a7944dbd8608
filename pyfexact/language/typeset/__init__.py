"""Trees as typeset mathematics, in LaTeX and MathML."""
