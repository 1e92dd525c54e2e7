"""A real screen, pointer and keyboard: Xvfb with xdotool on Linux, and the desktop itself on Windows."""

import ctypes
import os
import shutil
import subprocess
import time
from contextlib import contextmanager

import pytest

from tests.support.systems import ON_WINDOWS

_PAUSE = 0.2


class XDesktop:
    def __init__(self, display):
        self.environment = os.environ | {"DISPLAY": display, "QT_QPA_PLATFORM": "xcb"}

    def _xdotool(self, *words):
        subprocess.run(["xdotool", *map(str, words), "sleep", str(_PAUSE)], env=self.environment, check=True)

    def move(self, x, y):
        self._xdotool("mousemove", x, y)

    def button(self, *, down):
        self._xdotool("mousedown" if down else "mouseup", 1)

    def press_control_and(self, letter):
        self._xdotool("key", f"ctrl+{letter}")


class WindowsDesktop:
    _MOVE_TO, _LEFT_DOWN, _LEFT_UP, _CONTROL, _KEY_UP = 0x8001, 2, 4, 0x11, 2

    def __init__(self):
        self.environment = os.environ | {"QT_QPA_PLATFORM": "windows"}
        self._user = ctypes.WinDLL("user32")

    def _mouse(self, what, x=0, y=0):
        self._user.mouse_event(what, x, y, 0, 0)
        time.sleep(_PAUSE)

    def move(self, x, y):
        width, height = self._user.GetSystemMetrics(0), self._user.GetSystemMetrics(1)
        self._mouse(self._MOVE_TO, x * 65536 // width, y * 65536 // height)

    def button(self, *, down):
        self._mouse(self._LEFT_DOWN if down else self._LEFT_UP)

    def press_control_and(self, letter):
        code = ord(letter.upper())
        for key, what in ((self._CONTROL, 0), (code, 0), (code, self._KEY_UP), (self._CONTROL, self._KEY_UP)):
            self._user.keybd_event(key, self._user.MapVirtualKeyW(key, 0), what, 0)
            time.sleep(_PAUSE)


@contextmanager
def real_desktop():
    if ON_WINDOWS:
        yield WindowsDesktop()
        return
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield XDesktop(f":{server.stdout.readline().strip()}")
        finally:
            server.terminate()
