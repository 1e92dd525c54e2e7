"""The table that every list of records uses."""
