"""Finding the range of a source, which turns its numbers into a stream."""
