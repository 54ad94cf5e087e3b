"""Checks of how values depend on each other."""
