"""What the branch-and-bound trees share. The nodes that a tree leaves behind are its proof."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

from fairopt.exact.branching.branch import Branch
from fairopt.exact.part import Part
from fairopt.exact.plugin import Run
from fairopt.exact.proof.spool import Spool, line
from fairopt.exact.scheduling.tasks import Queue

_LEAF = line({"step": "leaf"})


class Node(ABC):
    """`bound` is what the node's own steps prove, for those of its clusterings that beat the best one known."""

    def __init__(self, bound: int) -> None:
        self.bound = bound
        self.branch: Branch | None = None
        self.children: tuple[Node, ...] = ()

    @property
    @abstractmethod
    def is_recorded(self) -> bool:
        """Whether the spool had room for all of its steps."""

    @abstractmethod
    def steps(self, spool: Spool, is_leaf: bool) -> Iterator[bytes]:
        """Its lines in a certificate."""


class Tree(Run):
    """A method of bounding whose work is queues of tasks."""

    root: Node
    queues: list[Queue]

    def __init__(self, part: Part) -> None:
        self.part = part
        self.lower_bound = part.grid.round_up(0)

    @property
    def is_exhausted(self) -> bool:
        return not any(queue.tasks for queue in self.queues)

    def release(self) -> None:
        for queue in self.queues:
            queue.tasks = []

    def proved(self, *, recorded: bool) -> int:
        """The least bound of a leaf, each taken with those above it; or what the recorded steps show of that."""
        bounds = []
        stack = [(self.root, self.part.grid.round_up(0))]
        while stack:
            node, inherited = stack.pop()
            if recorded and not node.is_recorded:
                bounds.append(inherited)
            elif node.children:
                stack.extend((child, max(inherited, node.bound)) for child in node.children)
            else:
                bounds.append(max(inherited, node.bound))
        return min(bounds)

    def steps(self, claim: int) -> Iterator[bytes]:
        """The proof of a bound, depth first. It stops at the first nodes that reach the bound."""
        stack = [self.root] if claim > self.part.grid.round_up(0) else []
        if not stack:
            yield _LEAF
        while stack:
            node = stack.pop()
            is_leaf = node.bound >= claim
            yield from node.steps(self.part.spool, is_leaf)
            if is_leaf:
                yield _LEAF
            else:
                assert node.branch is not None, "the claim is what `proved` found"
                yield line({"step": "branch", "on": node.branch.recipe()})
                stack.extend(reversed(node.children))
