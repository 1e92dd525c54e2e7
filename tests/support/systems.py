"""What the system under the tests can do."""

import ctypes
import os

import pytest

ON_WINDOWS = os.name == "nt"
ON_WINE = ON_WINDOWS and hasattr(ctypes.WinDLL("ntdll"), "wine_get_version")

windows_only = pytest.mark.skipif(not ON_WINDOWS, reason="needs Windows' rules for files and processes")


def needs(thing):
    """For a test that cannot run with Windows' Python."""
    return pytest.mark.skipif(ON_WINDOWS, reason=f"needs {thing}, which Wine lacks")
