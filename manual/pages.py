"""A page of the manual, as prose and examples.

A `console` block has commands after `$`, each with what it prints. A `python` block may be followed by a `text` block
with what it prints, and then by the picture that it draws. Blocks of any other kind are not run.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
_EXAMPLE = re.compile(
    r"^```console\n(?P<transcript>(?:(?!```).*\n)*)```\n"
    r"|^```python\n(?P<code>(?:(?!```).*\n)*)```\n"
    r"(?:\n```text\n(?P<shown>(?:(?!```).*\n)*)```\n)?"
    r"(?:\n(?P<picture>!\[.*\]\(.*\))\n)?",
    re.MULTILINE,
)
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


@dataclass
class Command:
    line: str
    shown: str


@dataclass
class Transcript:
    commands: list[Command]

    def __str__(self) -> str:
        return "```console\n" + "".join(f"$ {own.line}\n{own.shown}" for own in self.commands) + "```\n"


@dataclass
class Snippet:
    code: str
    shown: str
    picture: str  # as Markdown

    def __str__(self) -> str:
        output = f"\n```text\n{self.shown}```\n" if self.shown else ""
        picture = f"\n{self.picture}\n" if self.picture else ""
        return f"```python\n{self.code}```\n{output}{picture}"


Part = str | Transcript | Snippet


def all_pages() -> list[Path]:
    return [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def parts_of(text: str) -> list[Part]:
    """Their texts add up to the page."""
    parts: list[Part] = []
    end = 0
    for found in _EXAMPLE.finditer(text):
        parts.append(text[end : found.start()])
        if found["code"] is None:
            parts.append(Transcript([Command(*own) for own in _COMMAND.findall(found["transcript"])]))
        else:
            parts.append(Snippet(found["code"], found["shown"] or "", found["picture"] or ""))
        end = found.end()
    return [*parts, text[end:]]


def pictures_in(text: str) -> list[str]:
    return re.findall(r"!\[.*\]\((.*)\)", text)
