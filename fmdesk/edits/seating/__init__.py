"""Seating: people, seats, needs and scenarios."""
