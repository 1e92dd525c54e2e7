"""Delaying tasks so that no resource is overloaded, and the work ends as early as it can."""
