"""A lock on a file, which the system releases even if the process is killed."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterator
from io import FileIO
from pathlib import Path

# Windows locks bytes, and lets no one else read them. This one lies beyond any content.
LOCKED_BYTE = 2**31 - 2

_held: set[FileIO] = set()


@contextlib.contextmanager
def locked(path: Path) -> Iterator[FileIO]:
    """Open a file to read and append, made if need be. Raise BlockingIOError if another holds it.

    Some network file systems have no locks, and there the file is only opened.
    """
    with FileIO(path, "a+") as file:
        try:
            _lock(file)
        except OSError as error:
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise BlockingIOError(error.errno, "It is in use") from None
        _held.add(file)
        try:
            yield file
        finally:
            _held.discard(file)
            with contextlib.suppress(OSError, ValueError):
                _lock(file, release=True)


def _lock(file: FileIO, release: bool = False) -> None:
    if sys.platform == "win32":
        import msvcrt

        file.seek(LOCKED_BYTE)
        msvcrt.locking(file.fileno(), msvcrt.LK_UNLCK if release else msvcrt.LK_NBLCK, 1)
    else:
        import fcntl

        fcntl.flock(file, fcntl.LOCK_UN if release else fcntl.LOCK_EX | fcntl.LOCK_NB)


def _close_inherited() -> None:
    """A forked worker shares its parent's locks, and would keep them if the parent were killed."""
    while _held:
        _held.pop().close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inherited)
