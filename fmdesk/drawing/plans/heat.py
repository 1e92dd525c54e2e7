"""The colours that say how full each place is on one weekday."""

from fmdesk.planning.seating.ledger import SeatCount

HEAT_COLOURS = {
    "Free": "#44BB99",
    "Up to half full": "#BBCC33",
    "Up to 80%": "#EEDD88",
    "Over 80%": "#FFAA55",
    "Full": "#EE8866",
    "Over capacity": "#CC3311",
}


def heat_of(seats: SeatCount) -> str:
    """Return the legend's entry for a place, or "" if it has no seats."""
    if not seats.capacity or (seats.closed == seats.capacity and not seats.needed):
        return ""
    share = seats.needed / seats.capacity
    reached = (share == 0, share <= 0.5, share <= 0.8, share < 1, share == 1, True)
    return next(name for name, holds in zip(HEAT_COLOURS, reached, strict=True) if holds)
