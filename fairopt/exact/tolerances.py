"""When a number of an LP counts as zero. These only steer: no bound depends on them."""

from __future__ import annotations

FRACTIONAL = 0.05  # distance from a whole number, below which a value is the LP method's noise
LEAST_VIOLATION = 0.02  # of a cut: lower finds more rows, most of them noise
LEAST_PARTITION_VIOLATION = 0.01
USED = 1e-3  # the value from which a column counts as part of the LP point
IDLE_PRICE = 2e-3  # units; an interior point leaves no price at exactly zero
