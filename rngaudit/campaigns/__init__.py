"""One battery over many seeds or parallel streams, on local cores or a cluster."""
