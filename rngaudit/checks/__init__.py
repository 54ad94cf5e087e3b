"""The checks, in a folder for each kind, and the null laws that they share."""
