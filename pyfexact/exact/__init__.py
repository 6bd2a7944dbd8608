"""Exact real numbers: sign, compare and format. Knows nothing of fuzzy numbers or of text."""
