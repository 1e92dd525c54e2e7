"""Plans: buildings, floors, rooms and their drawings."""
