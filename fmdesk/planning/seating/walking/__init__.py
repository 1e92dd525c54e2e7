"""Walking distances. These modules load NumPy and Shapely, so import them on first need."""
