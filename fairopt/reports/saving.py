"""`write_result`: a clustering as a file, whose extension chooses the format."""

from __future__ import annotations

from pathlib import Path

from fairopt.formats.writing.atomic import PathLike, check_destination, write_atomically
from fairopt.formats.writing.write import result_content
from fairopt.problem.result import Result
from fairopt.problem.signatures import public

RESULT_SUFFIXES = (".csv", ".json", ".xlsx", ".graphml", ".html")


@public
def write_result(result: Result, path: PathLike, *, names_only: bool = False) -> None:
    """Write a clustering to a file, whose extension chooses the format.

    Parameters
    ----------
    result : Result
        What `solve` returned.
    path : path
        A .csv, .json, .xlsx or .graphml file, or a printable .html page.
    names_only : bool, default False
        The page or the workbook has the groups and their members, and nothing else.

    Raises
    ------
    InputError
        The extension is not one of those, or the file cannot be written.

    Examples
    --------
    >>> import fairopt
    >>> graph = fairopt.generate("planted", n=8, noise=0)
    >>> from pathlib import Path
    >>> write_result(fairopt.solve(graph), "clusters.csv")
    >>> Path("clusters.csv").read_text(encoding="utf-8").splitlines()[:2]
    ['id,color,cluster', '0,0,0']
    """
    suffix = check_result_destination(path, names_only)
    write_atomically(path, content_of(result, suffix, Path(path).absolute().parent, names_only))


def check_result_destination(path: PathLike, names_only: bool) -> str:
    return check_destination(path, (".html", ".xlsx") if names_only else RESULT_SUFFIXES)


def content_of(result: Result, suffix: str, folder: Path, names_only: bool) -> str | bytes:
    if suffix == ".html":
        from fairopt.reports.groups_page import groups_page

        return groups_page(result, folder, names_only)
    if suffix == ".xlsx":
        from fairopt.reports.workbook import workbook

        return workbook(result, folder, names_only)
    return result_content(result, suffix, folder)
