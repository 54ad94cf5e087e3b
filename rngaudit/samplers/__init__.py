"""Samplers, each paired with the scipy distribution that it should follow."""
