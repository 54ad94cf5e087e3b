"""Checks of a sample against its target."""
