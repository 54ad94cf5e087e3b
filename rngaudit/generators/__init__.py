"""Recurrences and the catalogue of named ones. Private: import from ``rngaudit``."""
