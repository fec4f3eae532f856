"""The one place that opens input: files, standard input, gzip, byte-order marks, code pages and line ends."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zipfile
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, TypeAlias

from fairopt.problem.errors import InputError, Place, quoted
from fairopt.problem.messages import named

MAX_BYTES = 2 * 2**30
_MOST_COMPRESSION = 200  # a file that unpacks to more than this many times its size, and 64 MB, is refused
_LEAST_COHERENCE = 0.5  # how like a language a guessed code page must make the text
_STRAY = 1_000  # text may have one control character in so many, as where a title was pasted into a cell
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1f]")


Readable: TypeAlias = str | os.PathLike[str] | IO[bytes]


def name_of(path: Readable) -> str:
    if isinstance(path, str | os.PathLike):
        return "standard input" if path == "-" else os.fspath(path)
    return str(getattr(path, "name", "the file"))


def unpacked_limit(size: int) -> int:
    return min(MAX_BYTES, max(64 * 2**20, _MOST_COMPRESSION * size))


@dataclass
class Source:
    name: str
    data: bytes
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def open(cls, path: Readable, encoding: str | None = None) -> Source:
        name = name_of(path)
        try:
            if not isinstance(path, str | os.PathLike):
                data = path.read()
            elif path == "-":
                data = sys.stdin.buffer.read(MAX_BYTES + 1)
            else:
                with open(path, "rb") as file:
                    size = os.fstat(file.fileno()).st_size
                    _check_size(name, size, MAX_BYTES)
                    data = file.read() if size else file.read(MAX_BYTES + 1)  # a pipe or a device has no size
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror}.", "Check the path.", place=name, kind="file") from None
        _check_size(name, len(data), MAX_BYTES)
        if data.startswith(b"\x1f\x8b"):
            limit = unpacked_limit(len(data))
            try:
                data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
            except (OSError, EOFError, zlib.error):
                raise InputError(
                    "the gzip data is damaged or cut short.", "Compress the file again.", place=name
                ) from None
            _check_size(f"{name}, unpacked", len(data), limit)
        return cls(name, data, encoding)

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz")).suffix

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def _members(self) -> list[str] | None:
        try:
            return zipfile.ZipFile(io.BytesIO(self.data)).namelist() if self.is_zip else []
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            return None

    @property
    def is_workbook(self) -> bool:
        """A damaged archive counts, so that the workbook's reader says what is wrong."""
        return self._members is None or any(name.startswith("xl/") for name in self._members)

    @property
    def is_npz(self) -> bool:
        return bool(self._members) and all(name.endswith(".npy") for name in self._members or ())

    @cached_property
    def text(self) -> str:
        """Decoded, in composed Unicode, with "\\n" for every line end."""
        encoding = self._encoding()
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {quoted(encoding)}.", "Try utf-8, utf-16, cp1252 or latin-1.") from None
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"this is not {encoding} text.", f"Name its {named('encoding')}.", place=Place(self.name, line)
            ) from None
        text = re.sub("\r+\n|\r|\u2028|\u2029|\x85", "\n", text) if "\r" in text or not text.isascii() else text
        text = unicodedata.normalize("NFC", text.replace("\ufeff", "")).rstrip("\x1a\x00")
        start = text[: 2**20].encode(errors="replace")
        if (control := _CONTROL.search(start)) and (
            b"\0" in start or len(_CONTROL.findall(start)) * _STRAY > len(start)
        ):
            line = start.count(b"\n", 0, control.start()) + 1
            raise InputError(
                "a control character is in the text.",
                "Remove it; if the file is not text, save it as CSV or .xlsx.",
                place=Place(self.name, line),
            )
        return text

    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        if self.encoding:
            return self.encoding
        even, odd = self.data[:2000:2].count(0), self.data[1:2000:2].count(0)
        if max(even, odd) > len(self.data[:2000]) // 8 > 4 * min(even, odd) - 1:
            return "utf-16-be" if even > odd else "utf-16-le"
        if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", self.data):
            if not declared[1].lower().startswith(b"utf"):
                return declared[1].decode()
        if _decodes(self.data, "utf-8") or _CONTROL.search(self.data[:4000]):
            return "utf-8"
        guess = self._legacy_encoding()
        word = re.search(r"\w*[^\x00-\x7f]\w*", self.data[: 2**20].decode(guess, errors="replace"))
        sample = f" (giving {quoted(word[0])})" if word else ""
        self.notes.append(
            f"{self.name} is not UTF-8, and was read as {guess}{sample}; {named('encoding')} overrides that"
        )
        return guess

    def _legacy_encoding(self) -> str:
        """Western text has a few accents among plain letters, which is too little for a detector to go on."""
        if re.search(r"[^\W\d_][^\x00-\x7f]|[^\x00-\x7f][^\W\d_]", self.data.decode("utf-8", errors="ignore")):
            if len(re.findall(rb"[\xc3-\xc5][\x80-\xbf]", self.data)) * 4 > len(re.findall(rb"[\x80-\xff]", self.data)):
                return "utf-8"  # mostly UTF-8: report the bad line, and garble none of the good ones
        if re.search(rb"[\x80-\xff]{3}", self.data) or not _decodes(self.data, "cp1252"):
            import charset_normalizer

            best = charset_normalizer.from_bytes(self.data[: 2**20]).best()
            if best and best.coherence >= _LEAST_COHERENCE:
                return best.encoding
            line = re.split(rb"[\x80-\xff]", self.data, maxsplit=1)[0].count(b"\n") + 1
            raise InputError(
                "this is not UTF-8, and its code page is not clear.",
                f"Name it with {named('encoding')} (such as cp1251, gbk or shift_jis), or save the file as UTF-8.",
                place=Place(self.name, line),
            )
        return "cp1252"


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _check_size(name: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"it is over the limit of {limit // 2**20:,} MB.", "Give a smaller or an unpacked file.", place=name
        )
