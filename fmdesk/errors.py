"""The errors that are meant for users to read."""

from pathlib import Path


class Refused(Exception):
    """Something was not done, and nothing changed. The message names the cause in the user's words."""


class Unreadable(Refused):
    """A project file is damaged, missing or no project at all."""

    def __init__(self, cause: str, backup: Path | None = None) -> None:
        advice = f"Its latest backup is {backup}. Copy that under a new name, and open the copy."
        super().__init__(f"{cause} {advice}" if backup else cause)
        self.cause, self.backup = cause, backup


class Cancelled(Exception):
    """The user stopped a long job."""
