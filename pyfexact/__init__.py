"""Exact arithmetic for Pythagorean fuzzy numbers and their transportation problems."""
