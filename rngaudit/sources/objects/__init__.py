"""Python objects: arrays, generators, functions and iterators."""
