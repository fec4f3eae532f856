"""Bounds as text. Each is rounded outward, so that what is printed is still true."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

_DIGITS = 13  # that count; the rest of a float is the noise of its arithmetic


def rounded_down(value: float, decimals: int) -> str:
    """
    >>> rounded_down(2 / 3, 2), rounded_up(1 / 3, 2), rounded_up(0.1 + 0.2, 2)
    ('0.66', '0.34', '0.30')
    """
    return _rounded(value, decimals, ROUND_FLOOR)


def rounded_up(value: float, decimals: int) -> str:
    return _rounded(value, decimals, ROUND_CEILING)


def gap_text(gap: float) -> str:
    """Only a gap that is closed reads 0.00%."""
    return f"{rounded_up(100 * gap, 2)}%"


def _rounded(value: float, decimals: int, mode: str) -> str:
    return f"{Decimal(f'{value:.{_DIGITS}g}').quantize(Decimal(10) ** -decimals, mode):z.{decimals}f}"
