"""`--together-by`: rows with the same value share a cluster."""

from fairopt.problem.rules.column_links import ColumnLink
from fairopt.problem.rules.rule import Option
from fairopt.problem.rules.together import Together


class TogetherBy(ColumnLink, Together):
    """str or list of str

    Columns, or node attributes. Vertices with the same value share a cluster.
    """

    keyword, names_people, verb = "together_by", False, "with"
    option = Option("COLUMN", "Rows with the same value share a cluster.", repeats=True)


KIND = TogetherBy
