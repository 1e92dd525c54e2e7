"""The tabs of the window, other than the plan."""
