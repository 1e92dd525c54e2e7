"""The room that a test fit leaves. The defaults follow the German workplace rules ASR A1.2 and ASR A1.8."""

import math
from dataclasses import dataclass

DOOR_STEP = 0.5  # Metres that anyone needs in front of a door. A workstation within them blocks it.
_AISLES = ((5, 0.9), (20, 1.0), (math.inf, 1.2))  # ASR A1.8, table 2: up to so many people need so many metres.


@dataclass(frozen=True)
class Clearances:
    """In metres and square metres."""

    chair: float = 1.0  # From the desk's edge back. ASR A1.2, 5.1.2.
    aisle: float | None = None  # None: by the number of people in the room.
    door: float = 1.2  # In front of a door, besides its swing.
    wall: float = 0.05  # To walls, columns and furniture.
    between: float = 0.4  # Between single desks in a row.
    longest_row: int = 6  # Desks side by side before a cross aisle.
    first_area: float = 8.0  # Of the room, for its first workstation. ASR A1.2, 5 (3).
    further_area: float = 6.0  # For each further one.

    def most_desks(self, area: float) -> float:
        """What a room's area allows, which may be no limit at all."""
        if area < self.first_area:
            return 0
        return 1 + round(area - self.first_area, 4) // self.further_area if self.further_area else math.inf

    def aisle_for(self, people: float) -> float:
        return self.aisle or next(width for most, width in _AISLES if people <= most)
