"""The Gantt timeline."""
