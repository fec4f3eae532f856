"""What each method of a run has spent and gained, for the log."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass

from fairopt.rendering.table import Table
from fairopt.runtime.watch import WORK_UNIT


@dataclass
class Account:
    work: int = 0
    tasks: int = 0
    clusterings: int = 0  # that beat all before them
    cost_gain: int = 0
    bound_gain: int = 0


class Ledger:
    def __init__(self) -> None:
        self.accounts: defaultdict[str, Account] = defaultdict(Account)
        self._events: list[str] = []

    def note(self, event: str) -> None:
        self._events.append(event)

    def found(self, name: str, gain: int) -> None:
        self.accounts[name].clusterings += 1
        self.accounts[name].cost_gain += gain
        self.note(f"new clustering by {name}")

    def raised(self, name: str, gain: int) -> None:
        self.accounts[name].bound_gain += gain
        self.note(f"new bound by {name}")

    def take_events(self) -> str:
        """Those since the last call."""
        events = self._events
        self._events = []
        return "; ".join(events)

    def table(self) -> str:
        total = max(1, sum(account.work for account in self.accounts.values()))
        rows = []
        for name, account in sorted(self.accounts.items()):
            counts = account.tasks, account.clusterings, account.cost_gain, account.bound_gain
            rows.append([name, f"{account.work / WORK_UNIT:.2f}", f"{account.work / total:.0%}", *map(str, counts)])
        return Table(["method", "work", "share", "tasks", "clusterings", "cost fell", "bound rose"], rows).terminal()
