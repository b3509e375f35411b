"""Arrays in a .npz file, moved a piece at a time and summed as they go.

`numpy.load` reads these files too. It is not used here because it allocates whatever a header
asks for, and because a large file should show progress.
"""

import hashlib
import math
import zipfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from porkchop.base.progress import progress_bar

CHECKSUM = "sha256"
PIECE_BYTES = 1 << 23
LONGEST_TEXT = 1 << 22  # Bytes. A description takes a few thousand.

Advance = Callable[[int], None]


def write_arrays(path: Path, arrays: Mapping[str, NDArray[Any]]) -> None:
    """Write the arrays, little-endian and in C order, and then their checksum."""
    digests = {}
    size = sum(array.nbytes for array in arrays.values())
    with zipfile.ZipFile(path, "w") as archive, progress_bar("Saving", size) as advance:
        for name, array in arrays.items():
            digests[name] = _write(archive, name, array, advance)
        _write(archive, CHECKSUM, np.array(_checksum(digests)), advance)


class Reader:
    """The arrays of an open archive. Whatever is wrong with one raises ValueError."""

    def __init__(self, archive: zipfile.ZipFile, advance: Advance) -> None:
        self._archive = archive
        self._advance = advance
        self._digests: dict[str, bytes] = {}

    def __contains__(self, name: str) -> bool:
        return f"{name}.npy" in self._archive.namelist()

    def shape(self, name: str) -> tuple[int, ...]:
        """An array's shape, from its header alone."""
        with self._open(name) as member:
            return self._header(name, member)[0]

    def array(self, name: str, dtype: str, shape: tuple[int, ...]) -> NDArray[Any]:
        """An array, which must have this type and shape. The type "U" is text of any length."""
        with self._open(name) as member:
            found_shape, found = self._header(name, member)
            is_text = found.kind == "U" and 0 < found.itemsize <= LONGEST_TEXT
            if found_shape != shape or not (is_text if dtype == "U" else found == dtype):
                raise ValueError(f"{name} is {found} {found_shape}, not {np.dtype(dtype)} {shape}")
            array, digest = np.empty(shape, found), hashlib.sha256()
            for piece in pieces(array):
                piece[:] = member.read(len(piece))
                digest.update(piece)
                self._advance(len(piece))
        self._digests[name] = digest.digest()
        return array

    def text(self, name: str) -> str:
        """An array that holds one string."""
        return self.array(name, "U", ()).tobytes().decode("utf-32-le").rstrip("\0")

    def is_unchanged(self) -> bool:
        """Whether the arrays read so far are those, and all those, that the checksum covers."""
        expected = _checksum(self._digests)
        return self.text(CHECKSUM) == expected

    def _open(self, name: str) -> IO[bytes]:
        if name not in self:
            raise ValueError(f"{name} is missing")
        return self._archive.open(f"{name}.npy")

    def _header(self, name: str, member: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
        if npy.read_magic(member) != (1, 0):
            raise ValueError(f"{name} is not a plain array")
        shape, fortran_order, dtype = npy.read_array_header_1_0(member)
        stored = self._archive.getinfo(f"{name}.npy").file_size - member.tell()
        if fortran_order or dtype.hasobject:
            raise ValueError(f"{name} is not a plain array")
        if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != stored:
            raise ValueError(f"{name} is not as long as its header says")
        return shape, dtype


def _write(archive: zipfile.ZipFile, name: str, array: NDArray[Any], advance: Advance) -> bytes:
    array = np.asarray(array, array.dtype.newbyteorder("<"), order="C")
    digest = hashlib.sha256()
    with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
        npy.write_array_header_1_0(member, npy.header_data_from_array_1_0(array))
        for piece in pieces(array):
            member.write(piece)
            digest.update(piece)
            advance(len(piece))
    return digest.digest()


def pieces(array: NDArray[Any]) -> Iterator[memoryview]:
    """The memory of a C-ordered array, in pieces small enough for Ctrl-C to come between."""
    memory = array.reshape(-1).view(np.uint8).data
    return (memory[start : start + PIECE_BYTES] for start in range(0, len(memory), PIECE_BYTES))


def _checksum(digests: Mapping[str, bytes]) -> str:
    """The SHA-256 of the arrays' own, in the order of their names."""
    return hashlib.sha256(b"".join(digests[name] for name in sorted(digests))).hexdigest()
