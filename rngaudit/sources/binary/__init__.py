"""Binary files."""
