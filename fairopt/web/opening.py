"""From a file to a project. It may be a class list, a network, a saved workbook, or options for the open project."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fairopt.formats.config import options_of_file
from fairopt.formats.containers import GraphFile
from fairopt.formats.options import options_of
from fairopt.formats.project import PINS_TITLE, people_sheet, saved_groups, saved_project
from fairopt.formats.results import PEOPLE_SHEET, stored_result
from fairopt.formats.tables.clustering import read_clustering
from fairopt.formats.text.source import Source
from fairopt.formats.text.workbook import Workbook
from fairopt.formats.writing.write import RESULT_HEADER
from fairopt.problem.errors import InputError
from fairopt.web import revising, saving
from fairopt.web.list_guessing import as_roster, class_list_in, tables_of, usual_wishes
from fairopt.web.project import READING, Document, Project, new_document
from fairopt.web.session import Session

# With any other option on reading, a roster opens as a network, where the page has a control for each.
_OF_A_LIST = set("id_column similar color_column unlisted header skip_rows sheet encoding format".split())


class Opening:
    """`notes` tell the user what was kept, and what was not."""

    def __init__(self, session: Session, files: Mapping[str, Any], current: Document | None = None) -> None:
        self.session, self.files, self.notes = session, dict(files), list[str]()
        self.current = Project(current, session) if current else None
        self.upload = session.file(files["graph"])
        self.is_saved = False  # whether the file has all that the project has

    def any_file(self) -> Project:
        source = Source.open(self.upload.open())
        book = Workbook(source) if source.is_workbook else None
        if book and (saved := saved_project(book)):
            self.is_saved = True
            return self._saved_list(book, saved) if saved["people"] else self._saved_network(saved)
        if source.suffix == ".toml" or ((book or source.suffix in (".html", ".json")) and stored_result(source)):
            return self._with_options(source, has_list=bool(book and PEOPLE_SHEET in book.tables))
        if book and any(table.rows[:1] == [[*RESULT_HEADER]] for table in book.tables.values()):
            return self._with_its_groups(self._open_project())
        project = self.table({})
        if project.class_list and self.current and revising.is_a_revision(project, self.current):
            return revising.revised(self.current, project, self.notes)
        self.is_saved = True
        return project

    def table(self, reading: dict[str, Any], is_list: bool | None = None) -> Project:
        """A class list if it seems to be one, or if the user says so. Otherwise a network."""
        options = options_of(READING | {name: own for name, own in reading.items() if name in READING})
        file = GraphFile(Source.open(self.upload.open(), reading.get("encoding")))
        may_be_list = is_list or (is_list is None and reading.keys() <= _OF_A_LIST and "colors" not in self.files)
        tables = tables_of(file, options) if may_be_list else {}
        for sheet, table in tables.items():
            if class_list := class_list_in(table, as_roster(options) if is_list else options):
                if len(tables) > 1:
                    self.notes.append(f"The list is that of the sheet “{sheet}”.")
                given = {"files": self.files, "list": asdict(class_list), **usual_wishes(class_list)}
                return revising.with_placing_columns(Project(new_document(self.upload.name, **given), self.session))
        if is_list:
            raise InputError("no list of pupils was found in it.", "It needs a row for each.", place=self.upload.name)
        return Project(new_document(self.upload.name, files=self.files, reading=reading), self.session)

    def _saved_list(self, book: Workbook, saved: dict[str, Any]) -> Project:
        before, about = Project(saved["project"], self.session), saved["people"]
        stated = {"id_column": about["id_titles"], "header": True}
        class_list = class_list_in(people_sheet(book, saved), options_of(READING | stated))
        if not class_list:
            raise InputError("its list has no pupils.", "Use an earlier copy.", place=book.name)
        edited = before.changed(list=asdict(class_list), groups={}, pins=[])
        pins = revising.cells_by_key(edited, PINS_TITLE)
        edited = edited.changed(pins=[key for key, cell in pins.items() if cell])
        edited = revising.without_columns(edited, [PINS_TITLE, about["group_title"]])
        edited = revising.with_roles_of(edited, before)
        groups = saved_groups(book, self.notes)
        edited = revising.with_groups(edited, {key: groups.get(vertex, "") for vertex, key in edited.keys.items()})
        project = revising.revised(before, edited, self.notes, is_saved_copy=True)
        return project.changed(name=self.upload.name, files={})

    def _saved_network(self, saved: dict[str, Any]) -> Project:
        files = {role: self.session.store(upload) for role, upload in saving.files_in(saved).items()}
        project = Project(saved["project"] | {"files": files}, self.session)
        return self._with_its_groups(project) if saved["has_groups"] else project

    def _open_project(self) -> Project:
        if self.current is None:
            advice = "Open the class list or the network first, and then this file."
            raise InputError("it does not hold the list that it is about.", advice, place=self.upload.name)
        return self.current

    def _with_options(self, source: Source, has_list: bool) -> Project:
        """A config, or a result of the command line. A roster's workbook brings its own list."""
        options = options_of_file(source)
        if has_list and options.keys() & {"similar", "id_column"} and "colors" not in options:
            project = self.table({"sheet": PEOPLE_SHEET, "header": True, "id_column": 1}, is_list=True)
            project, options = revising.without_columns(project, ["Group"]), revising.by_title(options)
        else:
            project = self._open_project()
        if isinstance(start := options.get("start"), dict):
            project = revising.with_groups(project, {key: str(start.get(v, "")) for v, key in project.keys.items()})
        project = revising.with_options(project, options, self.notes)
        return project if source.suffix == ".toml" else self._with_its_groups(project)

    def _with_its_groups(self, project: Project) -> Project:
        found = read_clustering(self.upload.open(), project.instance, as_start=True)
        titles = found.titles or found.names
        groups = {key: titles[label] for key, label in zip(project.keys.values(), found.labels) if label >= 0}
        return revising.with_groups(project.changed(groups={}), groups)
