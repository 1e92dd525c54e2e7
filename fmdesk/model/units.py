"""Lengths and areas in sentences. Records hold metres and square metres."""

FOOT = 0.3048  # In metres.


def length_text(metres: float, *, feet: bool, decimals: int = 0) -> str:
    return f"{metres / FOOT:,.{decimals}f} ft" if feet else f"{metres:,.{decimals}f} m"


def length_in_both(metres: float, decimals: int = 0) -> str:
    """Write a length for a message that is made where the user's choice of units is not known."""
    return f"{length_text(metres, feet=False, decimals=decimals)} ({length_text(metres, feet=True, decimals=decimals)})"


def area_in_both(square_metres: float, decimals: int = 0) -> str:
    return f"{square_metres:,.{decimals}f} m² ({square_metres / FOOT**2:,.0f} ft²)"
