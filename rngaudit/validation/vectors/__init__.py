"""Targets whose draws are vectors, matrices or complex numbers, and how those are examined."""
