"""`--apart-column`: the people that a row names are not with its person."""

from fairopt.problem.rules.apart import Apart
from fairopt.problem.rules.column_links import ColumnLink
from fairopt.problem.rules.rule import Option


class ApartColumn(ColumnLink, Apart):
    """str or list of str

    Columns of names. Those whom a vertex's row names are not in its cluster.
    """

    keyword, names_people, verb = "apart_column", True, "apart from"
    option = Option("COLUMN", "Those named there are not with the row's person.", repeats=True)


KIND = ApartColumn
