"""The checker's search for a partition of the vertices into listed clusters, within a limit on their total loss."""

from __future__ import annotations

import numpy as np

from fairopt.certificate.compiled import compiled
from fairopt.problem.arrays import Bools, Ints

_STEPS_A_CALL = 20_000_000  # Ctrl-C is noticed between calls


def exists(clusters: Bools, losses: Ints, room: int) -> bool:
    """No loss is negative, or above `room`. So no sum that the search makes is above twice that."""
    order = np.argsort(losses, kind="stable")
    members, losses, n = clusters[order], losses[order], clusters.shape[1]
    words = np.packbits(np.pad(members, ((0, 0), (0, -n % 64))), axis=1).view(np.int64)
    left = np.empty((n + 1, len(members)), dtype=np.int32)
    left[0] = np.arange(len(members))
    stack, is_open = np.zeros((n + 1, 4), dtype=np.int64), np.ones((n + 1, n), dtype=np.bool_)
    stack[0], depth = (len(members), -1, 0, room), 0
    while depth >= 0 and is_open[depth].any():
        depth = _search(members, words, losses, left, stack, is_open, np.zeros(n, dtype=np.int32), depth)
    return depth >= 0


@compiled
def _search(
    members: Bools, words: Ints, losses: Ints, left: Ints, stack: Ints, is_open: Bools, tally: Ints, depth: int
) -> int:
    """Depth first, until no vertex `is_open`. Each level tries every cluster that is `left` for one open vertex.

    A row of `stack` has the number of clusters left, that vertex or −1, the next place to try, and the room.
    """
    steps = 0
    while depth >= 0 and steps < _STEPS_A_CALL:
        count, vertex, place, room = stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3]
        if vertex < 0:
            for v in range(len(tally)):
                tally[v] = 0
            for i in range(count):
                for v in range(len(tally)):
                    tally[v] += members[left[depth, i], v]
            for v in range(len(tally)):
                if is_open[depth, v] and (vertex < 0 or tally[v] < tally[vertex]):
                    vertex = v
            if vertex < 0:
                break
        while place < count and not members[left[depth, place], vertex]:
            place += 1
        if place == count:
            depth -= 1
            continue
        stack[depth, 1], stack[depth, 2] = vertex, place + 1
        chosen, kept, i = left[depth, place], 0, 0
        room -= losses[chosen]
        while i < count and losses[left[depth, i]] <= room:
            overlap = 0
            for word in range(words.shape[1]):
                overlap |= words[left[depth, i], word] & words[chosen, word]
            left[depth + 1, kept] = left[depth, i]
            kept, i = kept + (overlap == 0), i + 1
        for v in range(len(tally)):
            is_open[depth + 1, v] = is_open[depth, v] and not members[chosen, v]
        depth, steps = depth + 1, steps + i + len(tally)
        stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = kept, -1, 0, room
    return depth
