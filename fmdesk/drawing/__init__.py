"""Painters that the screen and paper share. They work in pixels of 1/96 inch."""
