"""Checks that find exact structure: cycles, planes and recurrences."""
