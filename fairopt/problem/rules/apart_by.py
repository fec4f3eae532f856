"""`--apart-by`: no two rows with the same value share a cluster."""

from fairopt.problem.rules.apart import Apart
from fairopt.problem.rules.column_links import ColumnLink
from fairopt.problem.rules.rule import Option


class ApartBy(ColumnLink, Apart):
    """str or list of str

    Columns, or node attributes. Vertices with the same value do not share a cluster.
    """

    keyword, names_people, verb = "apart_by", False, "apart from"
    option = Option("COLUMN", "Rows with the same value do not share a cluster.", repeats=True)


KIND = ApartBy
