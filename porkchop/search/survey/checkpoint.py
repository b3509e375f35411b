"""A survey's progress on disk, in a form that a kill at any moment cannot spoil.

The file is text. Its first line is a JSON header, which appears whole or not at all. Each later
line is `CRC [first object, [best cell of that object and the following ones]]`, and is only ever
appended. A line that fails its CRC-32, as one cut short by a kill does, is just work to do again.

The CRC starts from that of the line's scope, which names a search wider than its header says. So a
line holds only for a search of its own scope, and any other takes it for damage.
"""

import hashlib
import json
import zlib
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from porkchop.base.errors import PorkchopError
from porkchop.base.files import PathLike, check_output, replacing

FORMAT = "porkchop survey checkpoint"
VERSION = 1
HEADER_LIMIT = 1 << 20  # Bytes: far more than a header, while a foreign line may be huge.

# What stands in place of a best cell's number.
INFEASIBLE = -1
PENDING = -2


class Checkpoint:
    """The checkpoint at `path`, made if there is none, of a survey that `inputs` describe.

    The keys of `inputs` are words for the user, and its values anything that JSON holds.
    """

    def __init__(self, path: PathLike, inputs: Mapping[str, object]) -> None:
        self.path: Path = check_output(path)
        header = json.dumps({"format": FORMAT, "version": VERSION, "inputs": inputs})
        if self.path.exists() and self.path.stat().st_size:
            self._check(json.loads(header)["inputs"])
        else:
            with replacing(self.path) as draft:
                draft.write_bytes(header.encode())

    def restore(self, count: int, scope: str = "") -> NDArray[np.int64]:
        """The best cell of each of `count` objects, or PENDING."""
        best = np.full(count, PENDING, np.int64)
        with self.path.open("rb") as lines:
            for line in lines:
                crc, _, record = line.rstrip().partition(b" ")
                if record and crc == _crc(record, scope):
                    first, cells = json.loads(record)
                    best[first : first + len(cells)] = cells
        return best

    def record(self, first: int, cells: NDArray[np.int64], scope: str = "") -> None:
        """Add the best cells of the objects from number `first` on."""
        record = json.dumps([first, cells.tolist()], separators=(",", ":")).encode()
        try:
            with self.path.open("ab") as file:
                # The line break comes first, so that it also ends a line that was cut short.
                file.write(b"\n" + _crc(record, scope) + b" " + record)
        except OSError as error:
            raise PorkchopError(
                f"Cannot write the checkpoint {self.path}: {error.strerror}. "
                "What it holds is safe; mend that and run the survey again."
            ) from error

    def _check(self, inputs: dict[str, object]) -> None:
        try:
            with self.path.open("rb") as file:
                header = json.loads(file.readline(HEADER_LIMIT))
        except OSError as error:
            raise PorkchopError(f"Cannot read {self.path}: {error.strerror}.") from error
        except (ValueError, RecursionError):
            header = None
        if not isinstance(header, dict) or header.get("format") != FORMAT:
            cause = "is not a survey's checkpoint, or its first line is damaged"
        elif header.get("version") != VERSION:
            cause = (
                f"has format version {header.get('version')!r} and this porkchop reads {VERSION}; "
                "a newer porkchop can go on with it"
            )
        elif (saved := header.get("inputs")) != inputs:
            saved = saved if isinstance(saved, dict) else {}
            changed = [name for name in inputs | saved if saved.get(name) != inputs.get(name)]
            cause = f"was made from other inputs (what differs: {', '.join(changed)})"
        else:
            return
        raise PorkchopError(
            f"The checkpoint {self.path} {cause}. It is left as it was: name another file to "
            "start afresh."
        )


def digest(values: NDArray[np.float64]) -> str:
    """A fingerprint of `values` to 12 digits, so that another machine's last bit does not count."""
    mantissa, exponent = np.frexp(values)
    rounded = np.ldexp(np.round(mantissa * 2.0**40), exponent - 40) + 0.0  # Adding 0 clears a -0.
    return hashlib.sha256(rounded.astype("<f8").tobytes()).hexdigest()[:32]


def _crc(record: bytes, scope: str) -> bytes:
    return b"%08x" % zlib.crc32(scope.encode() + record)
