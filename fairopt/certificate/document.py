"""The certificate file, and typed access to its fields. docs/certificates.md defines the format."""

from __future__ import annotations

import base64
import binascii
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, islice
from typing import IO, Any, TypeVar

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.problem.errors import InputError, Place, VerificationError
from fairopt.problem.messages import either

FORMAT = "fairopt-certificate"
VERSION = 4
MAX_BYTES = 256 * 2**20  # of what is held at once: a line, or a whole file that is not laid out in lines
MAX_PACKED = 2**26  # numbers in one list

_PIECE = 2**16  # bytes
Step = dict[str, Any]
Value = TypeVar("Value")
_WAY_OUT = "Write one with" + either(typed=": fairopt solve GRAPH --certificate FILE", python=" write_certificate.")
_CUT_OFF = "the certificate is cut off.", f"Copy it again. {_WAY_OUT}"
_HEAD_END, _LAST_LINE = b'"steps":[', b"]}"


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[Any]:
    """The JSON values in a certificate file. Where each step has a line, `steps` reads them one at a time."""
    try:
        with open(path, "rb") as file:
            first = _limited(file.readline(MAX_BYTES + 1))
            if first.rstrip().endswith(_HEAD_END) and _is_in_lines(file):
                head = _parsed(first + _LAST_LINE, 1)
                yield head | {"steps": _streamed(file)} if isinstance(head, dict) else head
            else:
                rest = islice(_pieces(file), MAX_BYTES // _PIECE + 1)
                yield _parsed(_limited(b"".join([first, *rest])), 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}.", _WAY_OUT, kind="file") from None


def _is_in_lines(file: IO[bytes]) -> bool:
    """Whether the rest has whole steps on each line. A pipe, or a file too large to hold, can be read no other way."""
    if not file.seekable() or os.fstat(file.fileno()).st_size > MAX_BYTES:
        return True
    start, line = file.tell(), file.readline().rstrip()
    while line.startswith(b"{") and line.endswith(b"},"):
        line = file.readline().rstrip()
    if line.startswith(b"{") and line.endswith(b"}"):
        line = file.readline().rstrip()
    is_at_end = line == _LAST_LINE and not file.read().strip()
    file.seek(start)
    return is_at_end


def _streamed(file: IO[bytes]) -> Iterator[Any]:
    for place in count(2):
        line = _limited(file.readline(MAX_BYTES + 1))
        if line.strip() == _LAST_LINE and not any(rest.strip() for rest in _pieces(file)):
            return
        if not line.endswith(b"\n"):
            raise InputError(*_CUT_OFF, place=Place("", place))
        yield from _parsed(b"[" + line.rstrip().removesuffix(b",") + b"]", place)


def _pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(_PIECE), b"")


def _limited(data: bytes) -> bytes:
    if len(data) > MAX_BYTES:
        raise InputError(f"it is over the limit of {MAX_BYTES // 2**20} MB for one piece of a certificate.", _WAY_OUT)
    return data


def _parsed(data: bytes, first_line: int) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        line = first_line + error.lineno - 1
        if FORMAT.encode() in data[:100] and not data.rstrip().endswith(b"}"):
            raise InputError(*_CUT_OFF, place=Place("", line)) from None
        raise InputError(f"this is not a certificate ({error.msg}).", _WAY_OUT, place=Place("", line)) from None
    except (ValueError, RecursionError):
        raise InputError("this is not a certificate.", _WAY_OUT) from None


def version_of(document: Any) -> int:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this is not a certificate.", _WAY_OUT)
    if type(version := document.get("version")) is not int or not 1 <= version <= VERSION:
        raise InputError(f"this release reads certificates up to version {VERSION} only.", "Upgrade fairopt.")
    return version


def steps_of(given: Any) -> Iterator[Step]:
    if not isinstance(given, list | Iterator):
        raise malformed("'steps' is missing or not a list")
    for step in given:
        field(step, "step", str)
        yield step


def unpacked(text: str, longest: int = MAX_PACKED) -> Ints | None:
    """A packed list: base64 of zlib of a width in bytes, then the lowest byte of every number, and so on.

    None if it has more than `longest` numbers. No more than those are ever unpacked.
    """
    try:
        stream = zlib.decompressobj()
        width = int.from_bytes(stream.decompress(base64.b64decode(text, validate=True), 1))
        data = stream.decompress(stream.unconsumed_tail, max(0, min(width, 8) * longest) + 1)
    except (binascii.Error, ValueError, zlib.error):
        raise malformed("a packed list is damaged") from None
    if 1 <= width <= 8 and len(data) > width * longest:
        return None
    if not (1 <= width <= 8 and stream.eof) or len(data) % width:
        raise malformed("a packed list is damaged")
    planes = np.frombuffer(data, dtype=np.uint8).reshape(width, -1)
    folded = np.zeros(planes.shape[1], dtype=np.uint64)
    for rank, plane in enumerate(planes):
        folded |= plane.astype(np.uint64) << np.uint64(8 * rank)
    return (folded >> np.uint64(1)).astype(np.int64) ^ -(folded & np.uint64(1)).astype(np.int64)


def malformed(what: str) -> InputError:
    return InputError(f"the certificate is malformed: {what}.", _WAY_OUT)


def field(holder: Any, key: str, kind: type[Value]) -> Value:
    """`holder[key]`, which must be exactly of that type. Numbers go through the gate instead."""
    value = holder.get(key) if isinstance(holder, dict) else None
    if type(value) is not kind:
        raise malformed(f"{key!r} is missing or not of type {kind.__name__}")
    return value


def require(condition: object, otherwise: str) -> None:
    """One step of the proof."""
    if not condition:
        raise VerificationError(otherwise)
