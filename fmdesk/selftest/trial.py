"""What the checks share."""

from itertools import count
from pathlib import Path
from shutil import copyfile

from fmdesk import api

PEOPLE = 24


class Failed(Exception):
    """A check ran, and its result is wrong."""


def require(condition: object, complaint: str) -> None:
    """In place of assert, which an optimised build would leave out."""
    if not condition:
        raise Failed(complaint)


class Trial:
    """A temporary folder. Each check gets files of its own, so that one failure does not cause the next."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._numbers = folder, count(1)

    def path(self, suffix: str = ".fmdesk") -> Path:
        return self._folder / f"Büro {next(self._numbers)}{suffix}"

    def sample(self) -> Path:
        if not (original := self._folder / "sample.fmdesk").exists():
            api.demo(original, people=PEOPLE)
        return copyfile(original, self.path())

    def written(self, suffix: str, text: str, encoding: str = "utf-8") -> Path:
        path = self.path(suffix)
        path.write_text(text, encoding=encoding)
        return path
