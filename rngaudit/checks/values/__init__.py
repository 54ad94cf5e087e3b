"""Checks of how values are spread."""
