"""Checks of the bits of words."""
