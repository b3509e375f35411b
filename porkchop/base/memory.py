"""How much memory is free, so that work that cannot fit is refused before it starts."""

import math
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from porkchop.base.errors import Message, PorkchopError

SMALL = 64e6  # Bytes. Less than this is not worth asking the system about.
USABLE = 0.9  # The rest is for tiles under way, and for whatever is done with the result.
UNKNOWN = 64e9  # Where the system does not say, this still stops a mistyped step.

PROC = Path("/proc")
CGROUPS = Path("/sys/fs/cgroup")


def fits(size: float) -> bool:
    """Whether `size` more bytes can be allocated."""
    return size <= SMALL or size <= free_memory()


def free_memory() -> float:
    """The bytes that this process may still take, under the machine's and a container's limits."""
    return USABLE * max(0.0, min([_machine(), *_containers(), _address_space()]))


def size_text(size: float) -> str:
    """Such as "1.7 GB"."""
    for unit in ("MB", "GB", "TB", "PB"):
        size /= 1e6 if unit == "MB" else 1e3
        if size < 999.5:
            break
    return f"{size:.3g} {unit}"


def require_memory(size: float, what: str, advice: str) -> None:
    """Refuse `what` if its `size` in bytes would not fit, with `advice` on what would."""
    if not fits(size):
        need = f" needs {size_text(size)} of memory, and {size_text(free_memory())} is free. "
        raise PorkchopError(Message(what, need, advice))


def _number(path: Path, key: str = "") -> float | None:
    """The number that follows `key` at the start of a line."""
    try:
        found = re.search(rf"^{key}\s*(\d+)", path.read_text(), re.MULTILINE)
    except OSError:
        return None
    return float(found[1]) if found else None


def _machine() -> float:
    """What can be had without swapping. Linux says it in a file; elsewhere psutil asks."""
    kilobytes = _number(PROC / "meminfo", "MemAvailable:")
    if kilobytes is not None:
        return 1024 * kilobytes
    import psutil

    try:
        return float(psutil.virtual_memory().available)
    except OSError:
        return UNKNOWN


def _containers() -> Iterator[float]:
    """The room left in this process's control group and each above it, of version 2 or 1."""
    try:
        groups = (PROC / "self/cgroup").read_text()
    except OSError:
        return
    for controller, path in re.findall(r"^\d+:(|memory):/(.*)$", groups, re.MULTILINE):
        limit, usage, cache = "memory.max", "memory.current", "inactive_file"
        if controller:
            limit, usage, cache = "memory.limit_in_bytes", "memory.usage_in_bytes", f"total_{cache}"
        for level in (Path(path), *Path(path).parents):
            folder = CGROUPS / controller / level
            if (most := _number(folder / limit)) is not None:
                reclaimable = _number(folder / "memory.stat", cache) or 0.0
                yield most - (_number(folder / usage) or 0.0) + reclaimable


def _address_space() -> float:
    """The room left under `ulimit -v`, which batch schedulers set."""
    if sys.platform != "linux":
        return math.inf
    limit = _number(PROC / "self/limits", "Max address space") or math.inf
    return limit - 1024 * (_number(PROC / "self/status", "VmSize:") or 0.0)
