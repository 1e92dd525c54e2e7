"""Painting Gantt charts."""
