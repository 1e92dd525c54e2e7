"""The Reports tab, and printing from it."""
