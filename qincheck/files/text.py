"""Bytes to text, whichever way the file was saved."""

import codecs
import io
from pathlib import Path
from typing import BinaryIO

from qincheck.errors import InputError

MAX_FILE_BYTES = 200_000_000

_PIECE = 2**20
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark it begins with.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = b"" if (too_big := path.stat().st_size > limit) else _at_most(file, limit + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path") from None
    if too_big or len(data) > limit:
        raise InputError(f"{path} is over the limit of {limit // 10**6} MB; use a smaller file")
    return data


def _at_most(file: BinaryIO, size: int) -> bytes:
    """A pipe or a device may never end, and `read(size)` would reserve all of `size` at once."""
    data = io.BytesIO()
    while piece := file.read(min(size - data.tell(), _PIECE)):
        data.write(piece)
    return data.getvalue()


def decode(path: Path, data: bytes) -> tuple[str, bool]:
    """The text, and whether it was in a Windows code page.

    Which code page is never needed: digits and headers are ASCII in all of them, and names only
    have to stay distinct.
    """
    legacy = False
    if data.startswith(_OLD_WORKBOOK):
        raise InputError(f"{path} is an old .xls or an encrypted workbook; save it as CSV or .xlsx")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        if _encoding(data) != "utf-8":
            raise _not_text(path) from None
        text, legacy = _not_quite_utf8(data.removeprefix(codecs.BOM_UTF8)), True
    if "\0" in text.rstrip("\0"):
        raise _not_text(path)
    return text.lstrip("\ufeff").rstrip("\0\x1a"), legacy


def _not_quite_utf8(data: bytes) -> str:
    """A stray byte in a UTF-8 file must not garble all its other letters."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray = len(text) - len(data.decode("utf-8", errors="ignore"))
    letters = len(text) - len(text.encode("ascii", errors="ignore")) - stray
    return text if letters > stray else data.decode("cp1252", errors="surrogateescape")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2:
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 else "utf-8"


def _not_text(path: Path) -> InputError:
    return InputError(f"{path} is not readable text; save it as CSV or .xlsx")
