"""Auditing a paper: its claims, their verdicts, and slips that would explain a failure."""
