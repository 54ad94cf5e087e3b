"""Exact number theory. Private: import from ``rngaudit``."""
