"""Samplers against their targets. Private: import from ``rngaudit``."""
