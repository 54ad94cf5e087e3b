"""Checks on the source's own bits, bytes and symbols, which see all of the input."""
