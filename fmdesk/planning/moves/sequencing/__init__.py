"""Putting a schedule's moves into waves (see docs/reference/sequencing.md)."""
