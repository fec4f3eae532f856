"""How Sphinx builds the manual. The site loads nothing from a network."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click
from docutils import nodes
from docutils.parsers.rst import Directive
from latex2mathml.converter import convert
from sphinx.application import Sphinx

import fairopt
from fairopt.cli.main import program

project, release = "fairopt", fairopt.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
smartquotes = False  # It would turn the two hyphens of an option into a dash.

default_role = "py:obj"
autodoc_typehints = "none"  # The docstrings give the types, in words.
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"fairopt {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"

_HELP_COLUMNS = 100


class CommandsHelp(Directive):
    """A section for each command, with its help as a terminal shows it."""

    def run(self) -> list[nodes.Node]:
        top, sections = click.Context(program, info_name="fairopt", **program.context_settings), []
        for name, command in program.commands.items():
            text = command.get_help(click.Context(command, top, name, terminal_width=_HELP_COLUMNS))
            content = nodes.title(text=f"fairopt {name}"), nodes.literal_block(text, text, language="text")
            sections.append(nodes.section("", *content, ids=[f"fairopt-{name}"]))
        return sections


def _write_formula(translator: Any, node: nodes.Element) -> None:
    """As MathML, which a browser draws by itself."""
    translator.body.append(convert(node.astext(), display="block" if isinstance(node, nodes.math_block) else "inline"))
    raise nodes.SkipNode


def _write_live_pages(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        examples = Path(app.srcdir).parent / "instances"
        fairopt.lab(output=Path(app.outdir) / "lab.html")
        fairopt.explain(fairopt.read(examples / "lp-gap.json"), output=Path(app.outdir) / "lesson.html")


def setup(app: Sphinx) -> None:
    app.add_directive("commands-help", CommandsHelp)
    app.add_html_math_renderer("mathml", (_write_formula, None), (_write_formula, None))
    app.connect("build-finished", _write_live_pages)
