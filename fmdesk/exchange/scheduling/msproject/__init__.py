"""Microsoft Project's XML format (MSPDI)."""
