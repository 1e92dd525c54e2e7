"""Putting the importers' messages into the window's words."""

import re


def without_flags(message: str) -> str:
    """Remove command-line flags from a message, since the window has a control for each."""
    return re.sub(r" ?\(--[^)]*\)", "", message)
