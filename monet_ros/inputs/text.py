"""Reads a user's file, in whichever encoding it was saved."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from monet_ros.errors import InputError

_LONGEST_LINE = 1_000_000
_BYTE_ORDER_MARKS = (  # the 32-bit marks start with the 16-bit ones, so they come first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = path.stat().st_size > limit
            data = b"" if too_large else file.read(limit + 1)  # a pipe has no size to go by
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if too_large or len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit / 1e6:g} MB")
    return data


def decode(data: bytes, path: Path) -> str:
    """The text of a file, with plain line ends."""
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # Code pages agree on ASCII, and names and numbers need no more.
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0") or text  # C programs leave one at the end
    if "\0" in text:
        raise InputError(f"{path} is not a text file. Save it as UTF-8")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def lines_of(path: Path) -> Iterator[str]:
    """Of a file of any length, each with its plain line end."""
    try:
        with path.open("rb") as file:
            encoding = _encoding(file.read(200))
        with path.open(encoding=encoding, errors="replace") as text:
            for line in iter(lambda: text.readline(_LONGEST_LINE), ""):
                if "\0" in line.rstrip("\0") or len(line) == _LONGEST_LINE:
                    raise InputError(f"{path} is not a text file. Save it as UTF-8")
                yield line.lstrip("\ufeff").rstrip("\0")
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
    if max(even, odd) > len(data[:200]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"
