"""Hybrid work: attendance, team days, neighbourhoods and giving up floors."""
