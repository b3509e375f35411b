"""The one place where a file's bytes become text: gzip, encodings, line ends and size limits."""

import codecs
import gzip
import io
import itertools
import os
import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from porkchop.base.errors import Message, PorkchopError

# The full MPCORB has 1.5 million lines and 0.3 GB. Both limits count after decompression.
MAX_BYTES = 2**31
MAX_LINES = 20_000_000
UNCHECKED_BYTES = 2**29  # A gzip stream that outgrows this is measured before more is kept.
HEAD_BYTES = 2**16  # Enough to recognise a format, whatever titles stand above it.

_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the table as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save the table as CSV",
    b"BZh9": "compressed with bzip2; unpack it (gzip needs no unpacking)",
    b"\xfd7zXZ": "compressed with xz; unpack it (gzip needs no unpacking)",
    b"%PDF": "a PDF document; save the results as plain text",
    b"{\\rtf": "a rich-text document; save it as plain text",
    b"DAF/": "a compressed SPK kernel; unpack it with gunzip",
    b"DAFETF": "a SPICE transfer file; convert it with NAIF's tobin",
    b"KPL/": "a SPICE text kernel; give the binary SPK files (.bsp) themselves",
    b"SIMPLE  =": "a FITS file; open it with astropy's Table.read, and give that table",
    b"PAR1": "a Parquet file; open it with pandas.read_parquet, and give that DataFrame",
    b"SQLite format": "an SQLite database; export the table as CSV",
    b"version https://git-lfs": "a Git LFS pointer; fetch the real file with git lfs pull",
}
_FENCE = re.compile(rb"^```\w*$", re.MULTILINE)
_QUOTED_LINE = re.compile(rb'^"((?:[^"\n]|"")*+)"[,;\t ]*$', re.MULTILINE)


class SkippedRow(NamedTuple):
    """A row that could not be read. In a JSON file, `line` counts records."""

    line: int
    name: str
    reason: str


@dataclass(frozen=True)
class Text:
    """A file's content as UTF-8 with LF line ends, and what its readers have to tell the user."""

    name: str
    data: bytes
    notes: list[str]
    skipped: list[SkippedRow] = field(default_factory=list)

    def head(self) -> str:
        return self.data[:HEAD_BYTES].decode(errors="ignore")

    def lines_after(self, line: int) -> Iterator[str]:
        """The lines below this one, decoded one at a time."""
        stream = io.TextIOWrapper(io.BytesIO(self.data), encoding="utf-8", newline="\n")
        return itertools.islice(stream, line, None)

    def unquoted(self) -> "Text":
        """Without the quotes that a spreadsheet puts around lines that it took for one cell."""
        if len(_QUOTED_LINE.findall(self.data, 0, HEAD_BYTES)) < 2:
            return self
        data = _QUOTED_LINE.sub(lambda line: line[1].replace(b'""', b'"'), self.data)
        return replace(self, data=data)

    def xml(self) -> bytes:
        """For a parser of XML: without its declaration of an encoding that it no longer has."""
        if b"<!ENTITY" in self.data:  # They can grow without bound, or name other files.
            raise self.error("the XML defines entities, which are not read; remove its DOCTYPE")
        return re.sub(rb"\A\s*<\?xml[^>]*>", lambda head: b"\n" * head[0].count(b"\n"), self.data)

    def skip(self, line: int, name: str, reason: str) -> None:
        self.skipped.append(SkippedRow(line, name, reason))

    def error(self, cause: str, line: int | None = None) -> PorkchopError:
        """An error that names the file, and the line if there is one."""
        return PorkchopError(Message(self.name, f", line {line}: " if line else ": ", cause, "."))


def read_text(file: io.BufferedReader, name: str) -> Text:
    """Read an open file, however it was saved. Line numbers stay as they were."""
    data = _read_bytes(file, name)
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise PorkchopError(f"{name} is {what}.")
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\r" in data:
        # CR CR LF is what a second conversion to Windows line ends leaves.
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.count(b"\n") > MAX_LINES:
        raise PorkchopError(f"{name} has over {MAX_LINES:,} lines, the limit; split it.")
    data, notes = (data, []) if data.isascii() else _as_utf8(data, name)
    data = data.replace(b"\0", b" ")
    if b"```" in data[:HEAD_BYTES]:
        data = _FENCE.sub(b"", data)
    if not data or data.isspace():
        raise PorkchopError(f"{name} is empty; download or save it again.")
    return Text(name, data, notes)


def _read_bytes(file: io.BufferedReader, name: str) -> bytes:
    too_large = PorkchopError(
        f"{name} holds over {MAX_BYTES / 2**30:g} GiB of text, the limit; split it."
    )
    if os.fstat(file.fileno()).st_size > MAX_BYTES:
        raise too_large
    if not file.peek(2).startswith(b"\x1f\x8b"):
        data = _read_up_to(file, MAX_BYTES + 1)
    else:
        try:
            with gzip.GzipFile(fileobj=file) as stream:
                data = _read_up_to(stream, UNCHECKED_BYTES)
                if stream.peek(1):
                    if stream.seek(MAX_BYTES + 1) > MAX_BYTES:
                        raise too_large
                    stream.seek(len(data))
                    data += stream.read()
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise PorkchopError(f"{name} is a damaged gzip file; download it again.") from error
    if len(data) > MAX_BYTES:
        raise too_large
    return data


def _read_up_to(stream: io.BufferedIOBase, limit: int) -> bytes:
    """Like `stream.read(limit)`, which would set aside `limit` bytes for any file."""
    buffer = io.BytesIO()
    while chunk := stream.read(min(2**22, limit - buffer.tell())):
        buffer.write(chunk)
    return buffer.getvalue()


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without its mark, UTF-16 still shows a zero in every second byte of ASCII.
    even, odd = data[:64:2], data[1:64:2]
    if any(even) != any(odd):
        return "utf-16-le" if any(even) else "utf-16-be"
    return None


def _as_utf8(data: bytes, name: str) -> tuple[bytes, list[str]]:
    """Numbers read alike in every code page, so a wrong guess at one can only garble a name."""
    notes = []
    try:
        text = data.decode()
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        notes.append(
            f"{name}, line {line}: the text is not UTF-8, so it is read as Windows-1252. "
            "If a name looks wrong, save the file as UTF-8."
        )
        stray = bytes(range(128, 256)).decode("cp1252", "replace")
        text = data.decode(errors="surrogateescape").translate(dict(enumerate(stray, 0xDC80)))
    # Web pages and word processors put these in place of a space and a minus sign.
    return text.replace("\u00a0", " ").replace("\u2212", "-").encode(), notes
