"""Pure calculation: dates, occupancy and problems, all derived from records."""
