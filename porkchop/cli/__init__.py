"""The `porkchop` command. Each subcommand is a module with its `OPTIONS` and a function `command`.

They reach the library through the lazy `pc`, or by imports in functions, so help comes at once.
"""

import gc
import os
import sys
from collections.abc import Sequence

from porkchop.cli.process import take_over

BAD_INPUT = 2
# As a shell reports a command that a signal ended: 128 plus the number of SIGINT or SIGPIPE.
INTERRUPTED = 130
CLOSED_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default this process's own, and return its exit code."""
    if arguments is not None:
        return _run(arguments)
    _fill_closed_streams()
    take_over()
    try:
        code = _run(sys.argv[1:])
    except KeyboardInterrupt:
        code = INTERRUPTED
    except BrokenPipeError:
        code = CLOSED_PIPE
    # An output may be what failed, and Python flushes it again as it exits.
    if code:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    try:
        sys.stderr.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    gc.freeze()  # Spares the exit a search of every object.
    return code


def _fill_closed_streams() -> None:
    """Give each closed stream's number to the null device, or a saved file might get it.

    Standard output is opened only for reading, so that a result written to it is known to be lost.
    """
    for name, access in (("stdin", os.O_RDONLY), ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY)):
        if getattr(sys, name) is None:
            mode = "r" if name == "stdin" else "w"
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode, closefd=False))


def _run(arguments: Sequence[str]) -> int:
    from porkchop.base.errors import PorkchopError
    from porkchop.base.interrupts import interruptible
    from porkchop.cli.app import run
    from porkchop.cli.output import complain

    try:
        with interruptible():
            run(arguments)
            sys.stdout.flush()
    except PorkchopError as error:
        complain("error", str(error))
    except MemoryError:
        complain("error", "Out of memory.")
    except BrokenPipeError:
        raise
    except OSError as error:
        where = f": {error.filename}" if error.filename else ""
        complain("error", f"{error.strerror or error}{where}.")
    except RuntimeError as error:
        from porkchop_kernels.jit import CompilerOff

        if not isinstance(error, CompilerOff):
            raise
        complain("error", str(error))
    else:
        return 0
    return BAD_INPUT
