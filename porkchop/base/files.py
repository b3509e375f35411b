"""Writing files atomically, so that a failure leaves the old file unchanged."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Collection, Iterator
from pathlib import Path

from porkchop.base.errors import PorkchopError
from porkchop.base.termination import on_termination

PathLike = str | os.PathLike[str]


def check_output(path: PathLike, suffixes: Collection[str] = ()) -> Path:
    """Refuse, before any work, a path that could not be written or has none of `suffixes`."""
    target = Path(path).expanduser()
    try:
        if not target.parent.absolute().is_dir():  # The working folder itself may be gone.
            cause = f"the folder {target.parent} does not exist; create it or choose another"
        elif target.is_dir():
            cause = "it is a folder; give a file name"
        elif suffixes and target.suffix.lower() not in suffixes:
            cause = f"the name must end in one of {', '.join(suffixes)}"
        elif target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            cause = "it is read-only or not an ordinary file; choose another name"
        elif not os.access(target.parent, os.W_OK):
            cause = f"the folder {target.parent} is read-only; choose another"
        else:
            return target
    except OSError as error:
        cause = f"{error.strerror}; choose another name"
    raise PorkchopError(f"Cannot write {target}: {cause}.")


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a path beside `path`, with its suffix, and rename it to `path` if all goes well."""
    target = check_output(path).resolve()  # through a link, so that the link survives
    draft = target.with_name(f".porkchop-{secrets.token_hex(6)}{Path(path).suffix}")

    def discard() -> None:
        with contextlib.suppress(OSError):
            draft.unlink()

    with on_termination(discard):
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        except OSError as error:
            raise PorkchopError(
                f"Cannot write {path}: {error.strerror or error}. Any earlier file is unchanged."
            ) from error
        finally:
            discard()
