"""Checks between parallel streams."""
