"""Checks of rows without repeats: shuffles, and samples without replacement."""
