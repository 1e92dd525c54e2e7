"""Hybrid work: the rota, neighbourhoods and giving up floors."""
