"""The field for a building's time zone."""

from collections.abc import Sequence

from fmdesk.ui.fields.field import stored
from fmdesk.ui.fields.kinds import Suggested
from fmdesk.ui.workspace import Workspace


class _TimeZones(Suggested):
    searched = True

    def choices(self, workspace: Workspace) -> Sequence[str]:
        from zoneinfo import available_timezones

        return sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc/"))


TIME_ZONE = stored("Time zone", "time_zone", _TimeZones())
