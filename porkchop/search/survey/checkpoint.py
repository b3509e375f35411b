"""A survey's progress on disk, safe from a killed process and from other surveys.

The file is text. Its first line is a JSON header. Each later line is
`CRC [first object, [best cell of that object and the following ones]]`, and is only ever appended.
A line that fails its CRC-32, as one cut short by a kill does, is just work to do again.

The CRC also covers the header's inputs and a scope, which describes any search beyond those inputs.
So a line is valid only for the search that wrote it, and other searches ignore it as damaged. In
version 1 the CRC did not cover the inputs.
"""

import contextlib
import hashlib
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from porkchop.base.errors import PorkchopError, warn
from porkchop.base.files import PathLike, check_output
from porkchop.base.locks import locked

FORMAT = "porkchop survey checkpoint"
VERSION = 2
HEADER_LIMIT = 1 << 20  # Bytes: far more than a header, while a foreign line may be huge.
START_AFRESH = "The file was not changed. Give another file name to start again."

# What stands in place of a best cell's number.
INFEASIBLE = -1
PENDING = -2


class Checkpoint:
    """The checkpoint at `path`, made if there is none, of a survey that `inputs` describe.

    The keys of `inputs` are words for the user, and its values anything that JSON holds. The file
    is locked until `close`.
    """

    def __init__(self, path: PathLike, inputs: Mapping[str, object]) -> None:
        self.path: Path = check_output(path).absolute()
        self._name, self._lost = os.fspath(path), False
        self._tie = json.dumps(inputs, sort_keys=True)
        header = json.dumps({"format": FORMAT, "version": VERSION, "inputs": inputs})
        with self._trying("write"), contextlib.ExitStack() as opening:
            # All goes through this one handle, since a lock on a Windows share bars any other.
            self._file = opening.enter_context(locked(self.path))
            if not os.fstat(self._file.fileno()).st_size:
                self._start(header.encode())
            self._header = self._read(HEADER_LIMIT).partition(b"\n")[0]
            self._version = self._check_header()
            self.close = opening.pop_all().close

    def restore(self, count: int, scope: str = "") -> NDArray[np.int64]:
        """The best cell of each of `count` objects, or PENDING."""
        best, untied = np.full((2, count), PENDING, np.int64)
        mixed = False
        with self._trying("read"):
            lines = self._read().split(b"\n")
        for line in lines[1:]:
            crc, _, record = line.rstrip().partition(b" ")
            if record and crc == _crc(record, self._tie + scope):
                objects, cells = self._parse(record, count)
                best[objects] = cells
            elif record and self._version == 1 and crc == _crc(record, scope):
                objects, cells = self._parse(record, count)
                mixed |= bool(np.any((untied[objects] != PENDING) & (untied[objects] != cells)))
                untied[objects] = cells
        # Two answers for one object show that two surveys wrote here, and not which wrote what.
        return best if mixed else np.where(best == PENDING, untied, best)

    def record(self, first: int, cells: NDArray[np.int64], scope: str = "") -> None:
        """Add the best cells of the objects from number `first` on, if the file is still ours."""
        if self._lost:
            return
        record = json.dumps([first, cells.tolist()], separators=(",", ":")).encode()
        with self._trying("write"):
            if self._is_ours():
                # The line break comes first, so that it also ends a line that was cut short.
                self._append(b"\n" + _crc(record, self._tie + scope) + b" " + record)
                return
        self._lost = True
        warn(
            f"The checkpoint {self._name} was deleted or replaced while this survey ran. The "
            "survey continues, but no longer records its progress."
        )

    def _is_ours(self) -> bool:
        """A lock stops another survey, but neither `rm` nor `cp`."""
        try:
            same = os.path.samestat(self.path.stat(), os.fstat(self._file.fileno()))
        except FileNotFoundError:
            return False
        return same and self._read(len(self._header)) == self._header

    def _read(self, size: int = -1) -> bytes:
        self._file.seek(0)
        return self._file.read(size)

    def _append(self, text: bytes) -> None:
        while text:
            text = text[self._file.write(text) :]

    def _start(self, header: bytes) -> None:
        """A full disk leaves the file empty, since half a header would pass for a foreign file."""
        try:
            self._append(header)
            os.fsync(self._file.fileno())
        except BaseException:
            self._file.truncate(0)
            raise

    def _check_header(self) -> int:
        """The file's version. Anything but a checkpoint of these inputs is refused."""
        inputs = json.loads(self._tie)
        try:
            header = json.loads(self._header)
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            cause = "is not a survey's checkpoint, or its first line is damaged"
        elif header.get("version") not in range(1, VERSION + 1):
            cause = (
                f"has format version {header.get('version')!r}, and this porkchop reads up to "
                f"version {VERSION}. Upgrade porkchop-engine to continue from it"
            )
        elif (saved := header.get("inputs")) != inputs:
            saved = saved if isinstance(saved, dict) else {}
            changed = [name for name in saved | inputs if saved.get(name) != inputs.get(name)]
            cause = f"was made from other inputs (what differs: {', '.join(changed)})"
        else:
            return int(header["version"])
        raise self._refusal(cause)

    def _parse(self, record: bytes, count: int) -> tuple[slice, list[int]]:
        """A line's objects and their cells. Only the `Job` knows how many cells there are."""
        with contextlib.suppress(ValueError, TypeError, RecursionError):
            first, cells = json.loads(record)
            if (
                isinstance(cells, list)
                and all(type(n) is int and INFEASIBLE <= n < 2**63 for n in (first, *cells))
                and 0 <= first <= count - len(cells)
            ):
                return slice(first, first + len(cells)), cells
        raise self._refusal("names objects or cells that this survey does not have")

    def _refusal(self, cause: str) -> PorkchopError:
        return PorkchopError(f"The checkpoint {self._name} {cause}. {START_AFRESH}")

    @contextlib.contextmanager
    def _trying(self, verb: str) -> Iterator[None]:
        try:
            yield
        except BlockingIOError:
            raise PorkchopError(
                f"The checkpoint {self._name} is in use by another survey, which may be paused. "
                "Wait for that survey to end, or give another file name."
            ) from None
        except OSError as error:
            raise PorkchopError(
                f"Cannot {verb} the checkpoint {self._name}: {error.strerror}. The progress "
                "already recorded is safe. Fix the problem and run the survey again."
            ) from error


def digest(values: NDArray[np.float64]) -> str:
    """A fingerprint of `values` to 12 digits, so that another machine's last bit does not count."""
    mantissa, exponent = np.frexp(values)
    rounded = np.ldexp(np.round(mantissa * 2.0**40), exponent - 40) + 0.0  # Adding 0 clears a -0.
    return hashlib.sha256(rounded.astype("<f8").tobytes()).hexdigest()[:32]


def _crc(record: bytes, tie: str) -> bytes:
    return b"%08x" % zlib.crc32(tie.encode() + record)
