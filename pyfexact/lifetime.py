"""Keep a helper process from outliving its parent or filling the memory."""

import mmap
import signal
import sys
from contextlib import suppress

_PR_SET_PDEATHSIG = 1


def end_with_parent() -> None:
    """Have Linux kill this process with its parent, even inside a call that never returns."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


def cap_memory(most: int) -> None:
    """Limit this process's address space, where the system can."""
    if sys.platform != "win32":
        import resource

        limits = resource.getrlimit(resource.RLIMIT_AS)
        most = min([most, *(limit for limit in limits if limit != resource.RLIM_INFINITY)])
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_AS, (most, most))


def memory_in_use() -> int:
    """Give the bytes of this process's address space that the cap counts, or 0 if unknown."""
    with suppress(OSError), open("/proc/self/statm") as sizes:
        return int(sizes.read().split()[0]) * mmap.PAGESIZE
    return 0
