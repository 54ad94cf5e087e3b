"""A stream for other tools: as a file, or as a numpy Generator."""
