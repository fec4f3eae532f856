"""Names for the array types used throughout."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.integer[Any]]
Floats: TypeAlias = NDArray[np.floating[Any]]
Bools: TypeAlias = NDArray[np.bool_]


def row_blocks(n: int) -> list[slice]:
    """Slices of an n-by-n matrix's rows, small enough that a temporary copy of one is cheap."""
    step = max(1, 4_000_000 // max(n, 1))
    return [slice(start, min(n, start + step)) for start in range(0, n, step)]
