"""The checks, one family a file. Private: import from ``rngaudit``."""
