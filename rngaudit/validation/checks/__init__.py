"""Checks that only make sense for a sampler, one family a file."""
