"""Pythagorean fuzzy numbers, their operation families, scores, means and distances."""
