"""Hybrid work: working patterns, shared desks, attendance and team days."""
