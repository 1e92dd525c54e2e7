"""Automatic seating. These modules load NumPy and SciPy, so import them on first need."""
