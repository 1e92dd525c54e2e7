"""Finding rooms, doors and the scale in line work and positioned text, whatever file they came from."""
