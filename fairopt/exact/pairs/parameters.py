"""The tuning figures of the pair relaxation. None of them can make a bound wrong."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class StepParameters:
    """The proximal step of the sweeps, for a mean weight of 1."""

    shortest: float = 0.15  # keeps the point nearly feasible, which gives good cuts
    at_child: float = 1.2  # the first of a node that goes on from its parent's LP
    longest: float = 3.0  # makes the bound converge
    factor: float = 1.25  # up or down in one round: a larger one adapts sooner, and oscillates
    lag: float = 8  # it grows where the bound trails the point's value by this many times the value's last change


@dataclass(frozen=True)
class CutParameters:
    """How many cuts a round seeks, and which."""

    triangle_rounds: int = 3  # at the root before stars are sought, since the first points are too rough for them
    entries_a_cut: float = 5  # a round seeks one triangle for so many entries of x, and in a large LP one star
    partitions_a_class: int = 12  # in a round: more raise the bound in fewer, slower rounds
    tries_a_class: int = 32  # of the local search for them
    most_hubs: int = 4  # the largest |S| of a 2-partition row: wider rows are stronger and slower
    star_patience: int = 5  # wide rows slow the LP down, so they wait until stars alone have stalled


@dataclass(frozen=True)
class PairLPParameters:
    """In a large LP, fresh cuts count for more than a solved LP. So it has its own figures."""

    steps: StepParameters = StepParameters()
    cuts: CutParameters = CutParameters()
    large_above: int = 300  # classes, from which shards, tiles and the quick search for stars pay
    sweeps: int = 24  # in a round: more solve the LP better, and fewer bring fresh cuts sooner
    large_sweeps: int = 16
    idle_rounds: int = 5  # without a multiplier, before a row goes: fewer keep the LP small, and make rows come back
    large_idle_rounds: int = 2
    square_steps: int = 4  # in a round; each takes the eigenvectors of the whole matrix


PAIR_LP = PairLPParameters()
