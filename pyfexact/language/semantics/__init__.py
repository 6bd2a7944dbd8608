"""What a tree means: fuzzy numbers, lists and definitions, in any arithmetic."""
