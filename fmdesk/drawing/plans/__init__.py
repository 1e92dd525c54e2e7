"""Painting floor plans."""
