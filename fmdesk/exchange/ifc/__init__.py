"""IFC models."""
