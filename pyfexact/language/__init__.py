"""The language of expressions and laws: its syntax, its meaning, and its typesetting."""
