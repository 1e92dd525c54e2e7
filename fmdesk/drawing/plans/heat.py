"""The colours that say how full each place is on one weekday."""

from fmdesk.planning.seating.ledger import SeatCount, SeatLedger, total

HEAT_COLOURS = {
    "Free": "#44BB99",
    "Up to half full": "#BBCC33",
    "Up to 80%": "#EEDD88",
    "Over 80%": "#FFAA55",
    "Full": "#EE8866",
    "Over capacity": "#CC3311",
}


def heats_in(ledger: SeatLedger, room_id: str) -> dict[str, str]:
    """Return the legend's entry for a room and for each of its desks, by a ledger of one weekday."""
    counts = {part.id: ledger.count_of_part(part, people) for part, people in ledger.holders(room_id)}
    return {key: _heat_of(each) for key, each in (counts | {room_id: total(counts.values())}).items()}


def _heat_of(seats: SeatCount) -> str:
    """Return the legend's entry for a place, or "" if it has no seats."""
    if not seats.capacity or (seats.closed == seats.capacity and not seats.needed):
        return ""
    share = seats.needed / seats.capacity
    reached = (share == 0, share <= 0.5, share <= 0.8, share < 1, share == 1, True)
    return next(name for name, holds in zip(HEAT_COLOURS, reached, strict=True) if holds)
