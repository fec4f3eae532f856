"""Guessing only proposes layouts, each with named evidence. A clear winner is used, and otherwise the user is asked."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fairopt.formats.tables.body import Body
from fairopt.formats.tables.column import Column
from fairopt.formats.text.table import Table
from fairopt.formats.text.vocabulary import COLOR_NAMES
from fairopt.problem.errors import Way
from fairopt.problem.messages import named
from fairopt.problem.questions import Question, which_colors

# Evidence is in points. A fact of the table's structure gives up to 7, and the words of its header up to 4.
DECISIVE = 20  # for a structure that no other kind of table has
STATED = {"the options say so": DECISIVE}
_ENOUGH = 3  # for a winner
_CLEAR = 1.5  # its lead
_WORTH_OFFERING = 5  # a reading that trails the best by no more is offered too


@dataclass
class Proposal:
    body: Body
    format: str
    roles: Mapping[str, Sequence[Column]]  # by the option that states each
    evidence: Mapping[str, float]  # each fact in words, with its points: 0 if it is false, and less if it is against
    doubt: str = ""  # what only the user can know, so that even a winner needs a question
    when: str = ""  # the condition under which it is the right reading
    needs: Mapping[str, Any] = field(default_factory=dict)  # further options that state it; None takes one back
    colors: Sequence[Column] = ()  # the columns that could hold them
    notes: Sequence[str] = ()  # for the user, if it wins

    @property
    def points(self) -> float:
        return sum(self.evidence.values())

    @property
    def way(self) -> Way:
        """The options to add to those that were given."""
        options: dict[str, Any] = {}
        for role, columns in self.roles.items():
            handles = list(map(self.body.handle, columns)) or ["0"]
            if not getattr(self.body.layout, role):
                options[role] = ",".join(handles) if role == "columns" else handles
        return Way({name: value for name, value in {**options, **self.needs}.items() if value is not None}, self.when)


def settled(table: Table, proposals: Iterable[Proposal]) -> Body:
    """The table under the layout that wins clearly, with notes on what was guessed."""
    best, *others = sorted(proposals, key=lambda proposal: -proposal.points)
    if best.doubt or best.points < _ENOUGH or any(other.points > best.points - _CLEAR for other in others):
        least, offered, spare = max(0, best.points - _WORTH_OFFERING), [best], list[Proposal]()
        for other in (other for other in others if other.points >= least and any(other.evidence.values())):
            is_crowding = [own.format for own in offered].count(other.format) > 1  # each kind should get a place
            (spare if is_crowding else offered).append(other)
        doubt = best.doubt or "it is not clear what its columns hold"
        raise Question(
            f"{doubt}.", [proposal.way for proposal in offered + spare], place=best.body.where(0), table=table
        )
    layout = best.body.layout
    colors = [] if layout.color_column else sorted(best.colors, key=lambda column: not column.holds_genders)
    if colors[1:]:
        ways = [Way({"color_column": best.body.handle(column)}) for column in colors]
        raise which_colors([column.title for column in colors], ways, table.name, table)
    roles = best.roles if layout.color_column else {"color_column": colors, **best.roles}
    numbers: dict[str, Any] = {role: [column.number for column in columns] or [0] for role, columns in roles.items()}
    body = Body(table, replace(layout, format=best.format, **numbers))
    for note in best.notes:
        body.note(note)
    if colors and body.names[2:] and not colors[0].is_called(COLOR_NAMES):
        body.note(f"the colors are {colors[0].title}; {named('color_column')} chooses another")
    return body
