"""The steps of a proof, compressed as they are made, and kept on disk once they are many."""

from __future__ import annotations

import base64
import contextlib
import json
import tempfile
import threading
import weakref
import zlib
from typing import IO, Any, NamedTuple

import numpy as np

from fairopt.problem.arrays import Ints
from fairopt.runtime.jit import kernel

BYTES_IN_MEMORY = 30_000_000  # the rest goes to a temporary file
_MOST_BYTES = 20_000_000_000  # some hours' worth; a tree that needs more goes on without recording
_SHORT_LIST = 12  # numbers, which are no longer as plain text


class Place(NamedTuple):
    start: int
    length: int


def line(step: dict[str, Any]) -> bytes:
    """A step as JSON, with its arrays packed."""
    return json.dumps(step, separators=(",", ":"), default=packed).encode()


def packed(values: Ints) -> str | list[int]:
    """Signs go to the lowest bit, and bytes of equal rank together, since those compress well."""
    flat = values.astype(np.int64, order="C").ravel()
    if len(flat) <= _SHORT_LIST:
        return list(flat.tolist())
    planes = np.empty(1 + 8 * len(flat), dtype=np.uint8)
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)  # runs and Huffman codes find all there is, at thrice the speed
    return base64.b64encode(packer.compress(planes[: _fold(flat, planes)].data) + packer.flush()).decode()


@kernel
def _fold(values: Ints, planes: Ints) -> int:
    """Write the width and the planes of bytes, and return their length. `values` is overwritten. Linear time."""
    count = len(values)
    bits = 0
    width = 1
    for i in range(count):
        values[i] = (values[i] << 1) ^ (values[i] >> 63)
        bits |= values[i]
    while width < 8 and bits >> 8 * width:
        width += 1
    planes[0] = width
    for rank in range(width):
        plane = planes[1 + rank * count :]
        for i in range(count):
            plane[i] = values[i] >> 8 * rank & 255
    return 1 + width * count


class Spool:
    """Any thread may add to it. Where the disk is full, it takes no more, and the run goes on.

    A run that writes no proof has one that is full from the start.
    """

    def __init__(self, *, is_full: bool = False) -> None:
        self._first = bytearray()
        self._file: IO[bytes] | None = None
        self._lock = threading.Lock()
        self._end = 0
        self._is_full = is_full

    def add(self, step: dict[str, Any]) -> Place | None:
        if self._is_full:
            return None
        text = line(step)
        with self._lock:
            place = Place(self._end, len(text))
            self._end += len(text)
            with contextlib.suppress(OSError):
                if not self._is_full and self._end <= _MOST_BYTES and self._write(place, text):
                    return place
            self._is_full = True
        return None

    def _write(self, place: Place, text: bytes) -> bool:
        if self._end <= BYTES_IN_MEMORY:
            self._first += text
            return True
        if self._file is None:
            self._file = tempfile.TemporaryFile(buffering=0, prefix="fairopt-")
            weakref.finalize(self, self._file.close)
        self._file.seek(place.start - len(self._first))
        return self._file.write(text) == len(text)

    def read(self, place: Place | None) -> bytes:
        assert place is not None, "only recorded steps enter a certificate"
        with self._lock:
            if self._file is None or place.start < len(self._first):
                return bytes(self._first[place.start : place.start + place.length])
            self._file.seek(place.start - len(self._first))
            return self._file.read(place.length)
