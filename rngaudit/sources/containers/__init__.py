"""Files that wrap other data: archives, workbooks and records."""
