"""Office move and space planning. Only `fmdesk.api` is offered to other programs; all other modules are internal."""

__version__ = "0.1.0"
