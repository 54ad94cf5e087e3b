"""Files, pipes and Python objects as streams. Private: import from ``rngaudit``."""
