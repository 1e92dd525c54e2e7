"""The self-test."""

import sys
from collections.abc import Sequence
from pathlib import Path

from fmdesk.api._shared import Result
from fmdesk.errors import Refused
from fmdesk.system.console import NO_CONSOLE_WINDOW


def self_test(only: Sequence[str] = ()) -> Result:
    """Check this installation. The summary has a line for each check, and so has the refusal if any fails."""
    import subprocess

    # A separate process leaves the caller's Qt application and environment alone.
    command = [sys.executable, "-X", "utf8", "-m", "fmdesk", "self-test", *(f"--only={name}" for name in only)]
    ended = subprocess.run(
        command,
        cwd=Path(__file__).parents[2],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        creationflags=NO_CONSOLE_WINDOW,
    )
    if ended.returncode:
        raise Refused(f"{ended.stdout}{ended.stderr}".strip() or "The self-test stopped unexpectedly.")
    return Result(ended.stdout.strip())
