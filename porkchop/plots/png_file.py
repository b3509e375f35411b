"""A figure as a PNG whose rows are left unfiltered.

Pillow tries each of the format's filters on every row. Flat colours pack smaller with none, and in
a quarter of the time.
"""

import io
import struct
import zlib
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SIGNATURE = b"\x89PNG\r\n\x1a\n"
COLOUR_TYPES = {3: 2, 4: 6}  # By the number of channels.
COMPRESSION = 3  # The last of zlib's quick levels. The usual 6 saves 5%, in twice the time.
METRES_PER_INCH = 0.0254


def png_bytes(figure: "Figure", dpi: float) -> bytes:
    """The pixels that `savefig` draws, without their opacity if all are opaque."""
    file = _Encoder(figure)
    figure.savefig(file, format="rgba", dpi=dpi, backend="agg")
    return file.getvalue()


class _Encoder(io.BytesIO):
    """A file that is handed Agg's pixels, in one piece that has their shape, and holds a PNG."""

    def __init__(self, figure: "Figure") -> None:
        super().__init__()
        self._figure = figure

    def write(self, buffer: Any, /) -> int:
        pixels = np.asarray(buffer)
        height, width, _ = pixels.shape
        channels = 3 if pixels[..., 3].min() == 255 else 4
        rows = np.zeros((height, 1 + width * channels), np.uint8)  # Each starts with filter 0.
        for channel in range(channels):
            rows[:, 1 + channel :: channels] = pixels[..., channel]
        density = round(self._figure.dpi / METRES_PER_INCH)
        chunks = (
            b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, COLOUR_TYPES[channels], 0, 0, 0),
            b"pHYs" + struct.pack(">IIB", density, density, 1),
            b"IDAT" + zlib.compress(rows.data, COMPRESSION),
            b"IEND",
        )
        return super().write(SIGNATURE + b"".join(map(_framed, chunks)))


def _framed(chunk: bytes) -> bytes:
    """A chunk's name and data, between the data's length and a checksum."""
    return struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
