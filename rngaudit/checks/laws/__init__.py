"""Null laws that several checks use."""
