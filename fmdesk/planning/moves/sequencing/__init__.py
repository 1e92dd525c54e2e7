"""Putting a schedule's moves into waves (see docs/sequencing.md)."""
