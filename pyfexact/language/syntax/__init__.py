"""Text to trees, from plain text or LaTeX, and trees back to plain text."""
