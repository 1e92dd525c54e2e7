"""Capping a process's memory, so that it fails before the computer starts swapping."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil

if sys.platform == "win32":
    import ctypes
    from ctypes import c_size_t, c_uint32, c_uint64, wintypes

    _EXTENDED_LIMIT_INFORMATION, _LIMIT_PROCESS_MEMORY = 9, 0x100

    class JobLimits(ctypes.Structure):
        """Windows' JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with the structures inside it written out."""

        _fields_ = (
            ("PerProcessUserTimeLimit", c_uint64),
            ("PerJobUserTimeLimit", c_uint64),
            ("LimitFlags", c_uint32),
            ("MinimumWorkingSetSize", c_size_t),
            ("MaximumWorkingSetSize", c_size_t),
            ("ActiveProcessLimit", c_uint32),
            ("Affinity", c_size_t),
            ("PriorityClass", c_uint32),
            ("SchedulingClass", c_uint32),
            ("IoCounters", c_uint64 * 6),
            ("ProcessMemoryLimit", c_size_t),
            ("JobMemoryLimit", c_size_t),
            ("PeakProcessMemoryUsed", c_size_t),
            ("PeakJobMemoryUsed", c_size_t),
        )

    def cap_own_memory(limit: int) -> bool:
        """Returns whether the system took the cap. The job object lives as long as this process."""
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = wintypes.HANDLE
        job, process = wintypes.HANDLE(kernel.CreateJobObjectW(None, None)), wintypes.HANDLE(kernel.GetCurrentProcess())
        limits = JobLimits(LimitFlags=_LIMIT_PROCESS_MEMORY, ProcessMemoryLimit=limit)
        return bool(
            kernel.SetInformationJobObject(
                job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(limits), ctypes.sizeof(limits)
            )
            and kernel.AssignProcessToJobObject(job, process)
        )
else:
    import resource

    def cap_own_memory(limit: int) -> bool:
        """Returns whether the system took the cap. macOS has none that it enforces."""
        if sys.platform == "darwin":
            return False
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or limit < soft:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))
        return True


def installed_memory() -> int:
    return psutil.virtual_memory().total


def memory_used_by(process_id: int) -> int:
    """In bytes, or 0 once it has ended."""
    with suppress(psutil.Error, OSError):
        return int(psutil.Process(process_id).memory_info().rss)
    return 0


@contextmanager
def collector_paused() -> Iterator[None]:
    """Look for no garbage meanwhile. That only costs time in work that keeps what it makes, as an export does."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
