"""The one matcher of names: for rosters, grids, colors, links and clusterings."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property

from fairopt.problem.colors import spells_missing
from fairopt.problem.errors import InputError, Way, listed, quoted, some
from fairopt.problem.ids import plain_id
from fairopt.problem.questions import Flaw

_NOBODY = frozenset(
    """nobody noone no any anyone anybody nopreference nopreferences nopref nochoice nofriends dontmind idontmind
    dontcare idontcare dontknow idontknow notsure notapplicable noneoftheabove idk tbd absent keine keiner niemand egal
    personne aucun aucune nadie ninguno ninguna nessuno ninguem geen""".split()
)
_SEPARATORS = (r"[;|\n]", ",", r"[/&+]|\s(?:and|or|und|et|y|e|en)\s", r"\s+")  # each is tried on what the last one left
_ANNOTATED = re.compile(r"\s[-–]\s|[()<>\[\]]")  # as in "bb2 - Ben Birch" or "Ben Birch (7b)"
_NEAR = 0.65  # the likeness from which a name is suggested: Deb for Dev, but not Ivo for Bo
_LONGEST = 200  # characters that are compared
_SHOWN_PROBLEMS = 30


def spelling(name: str) -> str:
    """What is left of a name once case and spacing are ignored, and "Last, First" is turned round."""
    last, _, first = name.partition(",")
    is_turned = first.strip() and "," not in first and not any(map(str.isdigit, name))
    plain = unicodedata.normalize("NFKC", f"{first} {last}" if is_turned else plain_id(name)).casefold()
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(plain.replace("’", "'").split()))  # 1 2 is not 12


def means_nobody(cell: str) -> bool:
    return spells_missing(cell) or "".join(_words(cell)) in _NOBODY


def _words(name: str) -> list[str]:
    """In lower case, without accents, and with the first name first."""
    last, _, first = name[:_LONGEST].partition(",")
    plain = "".join(c for c in unicodedata.normalize("NFKD", f"{first} {last}") if not unicodedata.combining(c))
    return re.sub(r"['’.!,]", "", plain.casefold()).split()


class People:
    """Some ids, and how to find them in what people write. `respelled` keeps each match that was not exact."""

    def __init__(self, ids: Iterable[str], renames: Mapping[str, str] | None = None) -> None:
        self.ids, self.renames = dict.fromkeys(ids), renames or {}
        self.respelled: dict[str, str] = {}

    def find(self, name: str, *, in_full: bool = False) -> str | None:
        """The one person whom a name can mean. Unless `in_full`, a first name will do."""
        name = self.renames.get(name, name)
        found = [name] if name in self.ids else self._candidates(name, in_full)
        if not found and _ANNOTATED.search(name) and not re.search(r"[;|\n]|[)>\]].*\w|\s[-–]\s.*,", name):
            found = list({vertex for part in _ANNOTATED.split(name) for vertex in self._candidates(part.strip(), True)})
        return found[0] if len(found) == 1 else None

    def take(self, name: str) -> str | None:
        """Like `find`, for a match that is used."""
        if (vertex := self.find(name)) is not None and plain_id(name.removeprefix("'")) != plain_id(vertex) != name:
            self.respelled[name] = vertex
        return vertex

    def names_in(self, cell: str, level: int = 0) -> list[str]:
        """A cell is split only where it is no name as it stands, and at spaces only into names that exist."""
        cell = cell.strip()
        if cell in self.ids or (self.find(cell, in_full="," in cell) and not self._are_ids(cell.split(","))):
            return [cell]
        if means_nobody(cell):
            return []
        if not level and re.fullmatch(r"[\[{].*[\]}]", cell, re.DOTALL):  # a list, as Python or JSON writes it
            return self.names_in(re.sub(r"(^|, ?)['\"]|['\"](?=,|$)", lambda quote: quote[1] or "", cell[1:-1]), 1)
        if level == len(_SEPARATORS):
            return [cell]
        is_last, parts = level == len(_SEPARATORS) - 1, re.split(_SEPARATORS[level], cell)
        parts = self._rejoined(parts, " " if is_last else ",") if is_last or _SEPARATORS[level] == "," else parts
        if is_last:  # Ivo Berg is not the two pupils Ivo and Berg, unless those are their whole names
            return parts if all(self.find(part, in_full=True) for part in parts) else [cell]
        return [name for part in parts for name in self.names_in(part, level + 1)]

    def hint(self, name: str) -> str:
        """Whom a name that was not found may mean, as a sentence. Empty where nobody is near."""
        if several := self._candidates(name, in_full=False):
            return f" It could be {listed(several, 4)}."
        near = self.nearest(name)
        return f" The nearest is {quoted(near)}." if near else ""

    def nearest(self, name: str) -> str | None:
        """The person whose name this may be, misspelled."""
        return next(iter(self.suggestions(name)), None)

    def suggestions(self, name: str) -> list[str]:
        """The few people whom a name that was not found may mean, the likeliest first. A number is never near."""
        forms = {form: found[0] for form, found in self._by_first_name.items() if len(found) == 1}
        forms |= {" ".join(_words(vertex)): vertex for vertex in self.ids}
        near = [] if name.isdecimal() else difflib.get_close_matches(" ".join(_words(name)), forms, 3, _NEAR)
        return list(dict.fromkeys([*map(forms.__getitem__, near), *self._candidates(name, in_full=False)]))

    def notes(self) -> list[str]:
        found = self.respelled
        return [f"{listed(found, 4)} read as {listed(found.values(), 4)}"] if found else []

    def _are_ids(self, parts: list[str]) -> bool:
        return len(parts) > 1 and all(part.strip() in self.ids for part in parts)

    def _rejoined(self, parts: list[str], separator: str) -> list[str]:
        """Two parts in a row that are one person's name stay together, as in "Lind, Bo, Moss, Cara"."""
        joined: list[str] = []
        for part in parts:
            pair = [*joined[-1:], part]
            if (
                joined
                and part.strip()
                and not self._are_ids(pair)
                and self.find(separator.join(pair).strip(), in_full=True)
            ):
                joined[-1] = separator.join(pair)
            else:
                joined.append(part)
        return joined

    def _candidates(self, name: str, in_full: bool) -> list[str]:
        bare = name[1:] if name.startswith("'") else name  # which keeps a spreadsheet from running it
        if found := [bare] if bare in self.ids else self._by_spelling.get(spelling(bare)):
            return found
        if not (words := _words(name)) or any(map(str.isdigit, name)) or (means_nobody(name) and not name.istitle()):
            return []
        found = self._by_words.get(" ".join(sorted(words)), [])
        if found or in_full or len(words) > 2 or len(words[-1]) > 1 < len(words):
            return found
        return [  # a first name, perhaps with an initial
            vertex
            for vertex in self._by_first_name.get(words[0], [])
            if len(words) == 1 or any(word[0] == words[1] for word in _words(vertex)[1:])
        ]

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        return self._index(spelling)

    @cached_property
    def _by_words(self) -> dict[str, list[str]]:
        return self._index(lambda vertex: " ".join(sorted(_words(vertex))))

    @cached_property
    def _by_first_name(self) -> dict[str, list[str]]:
        return self._index(lambda vertex: "" if any(map(str.isdigit, vertex)) else "".join(_words(vertex)[:1]))

    def _index(self, key_of: Callable[[str], str]) -> dict[str, list[str]]:
        index = defaultdict(list)
        for vertex in self.ids:
            index[key_of(vertex)].append(vertex)
        return {key: found for key, found in index.items() if key}


class Problems:
    """All that is wrong with a list of people, so that one run tells it. The error's place is that of the first."""

    def __init__(self) -> None:
        self._found: list[tuple[str, str]] = []
        self._strangers: list[str] = []
        self.ways: list[Way] = []  # with any, the error is a question

    def add(self, place: str, problem: str) -> None:
        self._found.append((place, problem))

    def add_stranger(self, place: str, problem: str, name: str, people: People) -> None:
        self.add(place, problem + (people.hint(name) if len(self._found) < _SHOWN_PROBLEMS else ""))
        self._strangers.append(name)

    def offer_for_strangers(self, people: People) -> None:
        """To take each for the nearest name, or to leave them out."""
        names = list(dict.fromkeys(self._strangers))
        ignoring = {"unknown_names": "ignore"}
        meant = {name: near for name in names[:_SHOWN_PROBLEMS] if (near := people.nearest(name)) and "=" not in name}
        if meant:
            renames = {"rename": [f"{name}={near}" for name, near in meant.items()]}
            when = f"if {listed(meant, 3)} means {listed(meant.values(), 3)}"
            if rest := [name for name in names if name not in meant]:
                self.ways.append(Way(renames | ignoring, f"{when}, and {listed(rest, 3)} is to be left out"))
            else:
                self.ways.append(Way(renames, when))
        if names:
            left_out = some(len(self._strangers), "mention")
            self.ways.append(Way(ignoring, f"if {left_out} of {listed(names, 3)} can be left out"))

    def refuse(self, way_out: str) -> None:
        if found := list(dict.fromkeys(self._found)):
            first_place, first = found[0]
            lines = [first, *(f"{place}: {problem}" for place, problem in found[1:_SHOWN_PROBLEMS])]
            if len(found) > _SHOWN_PROBLEMS:
                lines.append(f"and {len(found) - _SHOWN_PROBLEMS} more.")
            if self.ways:
                raise Flaw("\n".join(lines), self.ways, way_out, place=first_place)
            raise InputError("\n".join(lines), way_out, place=first_place)
