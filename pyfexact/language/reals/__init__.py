"""Expressions of plain numbers, and the reading of numbers from whatever users give."""
