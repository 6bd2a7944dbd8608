"""Bytes to problems, laws and papers."""
