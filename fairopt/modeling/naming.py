"""How a model's variables and rows are called: by the user's own objects, and by words that any solver takes."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

Key: TypeAlias = tuple[Any, ...]
Value = TypeVar("Value")

_LONGEST_WORD = 20


def plain_words(texts: Sequence[str], stand_in: str) -> list[str]:
    """The texts in letters, digits and dots. Where that blurs any, all are numbered instead.

    >>> plain_words(["Zoë Li", "7"], "v"), plain_words(["a b", "a-b"], "v")
    (['Zoe.Li', '7'], ['v0', 'v1'])
    """
    unaccented = (re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)) for text in texts)
    words = [re.sub("[^A-Za-z0-9]+", ".", text) for text in unaccented]
    if len(set(words)) == len(words) and all(word.strip(".") and len(word) <= _LONGEST_WORD for word in words):
        return words
    return [f"{stand_in}{number}" for number in range(len(texts))]


class ByVertices(dict[Key, Value]):
    """It lists each key once, and also finds one whose vertices are in another order, or are given as text."""

    @cached_property
    def _spellings(self) -> dict[tuple[str, ...], Key]:
        as_text = {tuple(map(str, key)): key for key in self}
        return {**{tuple(sorted(text)): key for text, key in as_text.items()}, **as_text}

    def listed(self, key: object) -> Key:
        """The key under which this one is listed."""
        if isinstance(key, tuple) and super().__contains__(key):
            return key
        text = tuple(map(str, key if isinstance(key, tuple) else (key,)))
        for spelling in (text, tuple(sorted(text))):
            if spelling in self._spellings:
                return self._spellings[spelling]
        raise KeyError(key)

    def __missing__(self, key: Key) -> Value:
        return self[self.listed(key)]

    def __contains__(self, key: object) -> bool:
        try:
            self.listed(key)
        except KeyError:
            return False
        return True

    def get(self, key: Key, default: Any = None, /) -> Any:
        return self[key] if key in self else default
