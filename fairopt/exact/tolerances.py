"""When a number of an LP counts as zero. These only steer: no bound depends on them."""

from __future__ import annotations

FRACTIONAL = 0.05  # the distance from a whole number, below which a value is the LP method's noise
LEAST_VIOLATION = 0.02  # of a cut: a lower one finds more rows, most of them noise
NEGLIGIBLE = 1e-3  # a column's value, or a price in mean weights; an interior point leaves none at exactly zero
ROUNDING = 1e-4  # of a matrix's entries, or of its largest eigenvalue; less is the error of 32-bit sums
TINY = 1e-9  # keeps a divisor, or a probability, above zero
