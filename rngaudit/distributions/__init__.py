"""A target distribution as a null hypothesis, and a sample seen through it."""
