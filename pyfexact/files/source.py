"""Get the bytes of a file, and its text in whatever encoding it has."""

import codecs
import os
import re
import sys
from pathlib import Path

from pyfexact.errors import InputError, quote

PathLike = str | os.PathLike[str]
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_WESTERN = re.compile(
    rb"[\x81\x8d\x8f\x90\x9d]"  # Not in cp1252 at all.
    rb"|[\xa1-\xff]{3}"  # A word in another alphabet.
    rb"|[\x9f\xa3\xa5\xb3\xb9][a-z\xe0-\xff]"  # A Polish letter, which reads as a symbol.
    rb"|[\x82\x83\x88-\x8c\x8e][\x40-\xfc][\x81-\x9f\xe0-\xef]"  # Japanese.
)
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)]


def source_name(path: PathLike) -> str:
    """Name a file in a message."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {quote(path)}")
    return "standard input" if path == "-" else os.fspath(path)


def read_bytes(path: PathLike) -> bytes:
    """Read a file, or standard input for "-"."""
    try:
        return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError("no such file; check the path") from None
    except IsADirectoryError:
        raise InputError("this is a folder; name a file in it") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read ({getattr(error, 'strerror', error)})") from None


def decode(data: bytes) -> str:
    """Decode text, with every line end as a newline."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and data[:200].count(0) * 4 > len(data[:200]):
        encoding = "utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError("the text is damaged or cut short; save it again as UTF-8") from None
        text = _legacy(data)
    if "\0" in text:
        raise InputError("this is no text file; save the table as CSV or xlsx")
    if "\r" in text or not text.isascii():
        text = re.sub("\r+\n|[\r\x85\u2028\u2029]", "\n", text).lstrip("\ufeff")
    return text.removesuffix("\x1a")


def _legacy(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Western text has a few accents among plain letters, which is too little to detect from.
    if not _NOT_WESTERN.search(data):
        return data.decode("cp1252")
    best = from_bytes(data, cp_isolation=[*_CODE_PAGES, "gb18030"], threshold=0.5).best()
    if best is None:
        raise InputError("the encoding is not recognised; save the file as UTF-8")
    return str(best)


def bundled(folder: str) -> Path:
    """Find `proofs` or `papers_examples`, in the installed package or beside its source."""
    package = Path(__file__).parent.parent
    installed = package / "bundled" / folder
    return installed if installed.is_dir() else package.parent / folder
