"""Text that stands for bytes: dumps, base64 and UUIDs."""
