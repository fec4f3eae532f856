"""What the titles of columns suggest. They break ties that a table's structure leaves."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import combinations, pairwise

from fairopt.problem.building.frames import SIGN_NAMES
from fairopt.problem.colors import FEMALE, MALE


def title_key(cell: str) -> str:
    """A column's title without case, spacing or punctuation."""
    return re.sub(r"[\W_]+", "", cell.casefold())


@lru_cache(maxsize=1_000)
def tokens(name: str) -> tuple[str, ...]:
    """The words of a title, however they are joined, in lower case and without accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(c))
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))


def _words(text: str) -> frozenset[str]:
    return frozenset(tokens(word)[0] for word in text.split())


ID_NAMES = _words("id node vertex name person label user item student member nodeid vertexid personid key")
COLOR_NAMES = _words("color colour")
GENDER_NAMES = _words("gender sex geschlecht sexe genre sexo genero sesso geslacht płec cinsiyet пол 性别 性別 성별")
GROUP_NAMES = COLOR_NAMES | _words("group gender sex class category race ethnicity type team club party")
ALL_GROUP_NAMES = GROUP_NAMES | GENDER_NAMES | _words("gruppe klasse groupe classe grupo groep")
SETS = _words(
    "cluster team group class table set household family room community partition gruppe klasse groupe equipe grupo "
    "gruppo groep grupa группа 组 組 班 グループ 모둠 조"
)
THINGS = _words("item record entity gene protein word doc document")
PEOPLE = (ID_NAMES | THINGS) | _words(
    "friend pupil child kid partner mate classmate peer colleague employee player participant respondent actor author "
    "guest surname forename learner nom eleve ami amie personne schuler schueler freund freundin knoten "
    "nombre alumno alumna amigo amiga persona nodo nome aluno pessoa alunno amico naam leerling vriend namn navn elev "
    "uczen ученик фио имя 姓名 学生 氏名 名前 生徒 이름 학생"
)
_SOURCES = _words("source src from sender rater truster origin left von quelle origen origem de da van nominator")
_TARGETS = _words(
    "target dst dest destination to receiver recipient ratee trustee right nach zu ziel cible vers a destino para naar "
    "nominee"
)
_VALUES = frozenset(SIGN_NAMES) | _words(
    "rating weighted sentiment probability prob correlation corr cor cosine strength affinity trust vote polarity "
    "match same count distance dist dissimilarity "
    "gewicht wert vorzeichen bewertung poids valeur signe peso valor signo valore segno"
)
REMARKS = _words("comment comments remark remarks note notes bemerkung bemerkungen kommentar remarque observaciones")
TIMES = _words(
    "time timestamp datetime date year month day created t ts zeit datum jahr temps heure annee fecha tiempo"
)
# A Note is a grade in German and French.
_ASIDES = (REMARKS - {"note"}) | TIMES | _words("hora duration rank id key index row no nr num")
LOOKS = _words("color colour style width shape opacity")
COUNTS = _words("count feature age size total percent year")
DISTANCES = _words(
    "distance dist dissimilarity distanz abstand entfernung distancia distanza afstand divergence km miles"
)
WISHES = _words(
    "friend choice pick pref preferred preference wish want like nominee nomination "
    "freund wunsch ami choix amigo vriend"
)
AVERSIONS = _words(
    "avoid not no never dislike apart enemy conflict exclude nicht meiden eviter pas evitar niet blacklist anti"
)
HOSTILE = _words(
    "enemy enemies foe avoid dislike hate hostile conflict distrust disrespect negative apart separate dissimilar "
    "cannot feind ennemi"
)
RELATIONS = _words("relation relationship type kind tie link status feeling attitude layer beziehung art tipo")
MARKS = frozenset("x ✓ ✔ ✔️ ☑ ✅ √ ● • *".split())
TOTALS = _words(
    "total totals sum sums all grandtotal subtotal mean average count received given "
    "timeschosen summe gesamt somme suma totaal totale"
)
# Each pair is sorted.
_OTHER_GENDERS = "m/w männlich/weiblich 女/男 남/여 ж/м femme/homme hombre/mujer".split()
_FIRST_NAMES = _words("first firstname givenname given forename vorname prenom nombre nome voornaam")
LAST_NAMES = _words("last lastname surname familyname nachname familienname apellido apellidos cognome achternaam")
_ID_WORD = "|".join(sorted(ID_NAMES))
_SOURCE = re.compile(rf"({_ID_WORD})?(source|from|src|head|ego|node1|vertex1|id1)({_ID_WORD})*")
_TARGET = re.compile(rf"({_ID_WORD})?(target|to|dst|dest|destination|tail|alter|node2|vertex2|id2)({_ID_WORD})*")
_ADJACENT_ENDS = re.compile(
    rf"({_ID_WORD})(1 \1[2]|a \1b|u \1v|i \1j|x \1y)|u v|i j|\w*start(id|node)* \w*end(id|node)*"
)
_TWINS = ("1 2", "a b", "u v", "i j", "x y", "l r", "0 1", "ltable rtable")
_BLANK_NAMES = _words("v x col column var field") | {""}
_WIDEST_HEADER = 40


def mentions(name: str, words: Collection[str]) -> bool:
    return any(token in words or token.removesuffix("s") in words for token in tokens(name))


def name_parts(names: Sequence[str]) -> list[int]:
    """The columns of first and of last names, or none."""
    keys = ["".join(word for word in tokens(name) if word not in ("your", "pupil", "student", "s")) for name in names]
    firsts, lasts, plain = (
        [c for c, own in enumerate(keys) if own in words] for words in (_FIRST_NAMES, LAST_NAMES, ("name", "nom"))
    )
    found = (firsts or plain)[:1] + (lasts or plain)[:1]
    return found if len(set(found)) == 2 else []


def are_genders(cells: Collection[str]) -> bool:
    keys = {cell.casefold() for cell in cells}
    return "/".join(sorted(keys)) in _OTHER_GENDERS or (
        keys <= FEMALE | MALE and bool(keys & FEMALE) and bool(keys & MALE)
    )


def names_a_value(name: str) -> bool:
    return mentions(name, _VALUES) and not names_an_aside(name)


def names_an_aside(name: str) -> bool:
    """A time, a number of a row, or a remark."""
    return not _ASIDES.isdisjoint(tokens(name)[-1:])


def are_counted(cells: list[str]) -> bool:
    """V1, V2, V3 and their like, or 0, 1, 2: what programs call columns that have no name."""
    stem = title_key(cells[0])[:-1] if cells else ""
    counted = ([stem + str(first + c) for c in range(len(cells))] for first in (0, bool(stem)))
    return stem in _BLANK_NAMES and list(map(title_key if stem else str, cells)) in counted


def usual_ends(cells: list[str]) -> tuple[int, int] | None:
    """Where the two ids are, if these cells call them source and target, node1 and node2, or the like."""
    keys = [title_key(cell) for cell in cells[:_WIDEST_HEADER]]
    sources = [c for c, name in enumerate(keys) if _SOURCE.fullmatch(name) or f"{name}2" in keys]
    targets = [c for c, name in enumerate(keys) if _TARGET.fullmatch(name)]
    if sources and targets:
        return sources[0], targets[0]
    return next(((c, c + 1) for c, pair in enumerate(pairwise(keys)) if _ADJACENT_ENDS.fullmatch(" ".join(pair))), None)


def titled_ends(cells: list[str]) -> list[tuple[int, int]]:
    """The usual ends; or else titles that differ as source and target do, as in id_l and id_r, or Von and Nach."""
    if usual := usual_ends(cells):
        return [usual]
    words, found = [tokens(cell) for cell in cells[:_WIDEST_HEADER]], []
    for c, d in combinations(range(len(words)), 2):
        differing = [pair for pair in zip(words[c], words[d]) if pair[0] != pair[1]]
        if len(words[c]) == len(words[d]) and len(differing) == 1:
            one, other = differing[0]
            is_twin = f"{one} {other}" in _TWINS and not (are_counted([cells[c], cells[d]]) or words[c] == (one,))
            is_twin &= not (words[c][0].isdigit() or mentions(cells[c], WISHES - {"friend"}))
            if is_twin or (one in _SOURCES and other in _TARGETS) or (other in _SOURCES and one in _TARGETS):
                found.append((c, d))
    return found
