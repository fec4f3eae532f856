"""Shares as users write them."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TypeAlias

from fairopt.problem.errors import OptionError, quoted

Share: TypeAlias = str | Fraction | float

_SHARE = re.compile(r"(\d{1,30}\s*/\s*\d{1,30}|\d{1,30}(\.\d{1,30})?|\.\d{1,30})\s*%?", re.ASCII)


def parse_share(text: str, context: str) -> Fraction:
    """An exact fraction from `1/3`, `0.6` or `60%`."""
    text = text.strip()
    if _SHARE.fullmatch(text) and not re.search(r"/\s*0+\s*%?$", text):
        return Fraction("".join(text.rstrip("%").split())) / (100 if text.endswith("%") else 1)
    raise OptionError(f"cannot read {quoted(text)} as a share.", context)
