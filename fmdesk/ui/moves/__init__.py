"""Moves: who and what goes where, and in which wave."""
