"""Exact real numbers: read, sign, compare and format. Knows nothing of fuzzy numbers."""
