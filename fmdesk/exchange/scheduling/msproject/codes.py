"""The format's numbers for constraints, links and units."""

from fmdesk.model.scheduling.schedules import Constraint, LagUnit, LinkKind

NAMESPACE = "http://schemas.microsoft.com/project"
WORK_RESOURCE = 1  # The other types, materials and costs, are used up and so limit nothing.
FIXED_DURATION = 1  # A task's Type. Its length does not follow from the work of its resources.
MOST_SPANS = 5  # Of working time in one day.
TENTHS_PER_MINUTE = 10  # Lags, delays and slack are in tenths of a minute.

CONSTRAINTS = {
    0: Constraint.AS_SOON_AS_POSSIBLE,
    1: Constraint.AS_LATE_AS_POSSIBLE,
    2: Constraint.MUST_START_ON,
    3: Constraint.MUST_FINISH_ON,
    4: Constraint.NOT_START_BEFORE,
    5: Constraint.MUST_START_BEFORE,
    6: Constraint.NOT_FINISH_BEFORE,
    7: Constraint.MUST_FINISH_BEFORE,
}
LINK_KINDS = {0: LinkKind.FINISH_FINISH, 1: LinkKind.FINISH_START, 2: LinkKind.START_FINISH, 3: LinkKind.START_START}
FORMAT_CODES = {LagUnit.WORKING: 7, LagUnit.ELAPSED: 8, LagUnit.PERCENT: 19, LagUnit.ELAPSED_PERCENT: 20}

# Task field Text30. It carries the constraint and deadline as the user gave them, which Project's own fields cannot.
TIMING_FIELD = "188744016"
TIMING_ALIAS = "fmdesk timing"


def unit_of(duration_format: int) -> LagUnit:
    """Return the kind of time that a DurationFormat or LagFormat code stands for."""
    code = duration_format % 32  # 32 more marks an estimate.
    if code in (19, 20):
        return LagUnit.PERCENT if code == 19 else LagUnit.ELAPSED_PERCENT
    return LagUnit.ELAPSED if code in (4, 6, 8, 10, 12) else LagUnit.WORKING
