"""`--together-column`: the people that a row names are with its person."""

from fairopt.problem.rules.column_links import ColumnLink
from fairopt.problem.rules.rule import Option
from fairopt.problem.rules.together import Together


class TogetherColumn(ColumnLink, Together):
    """str or list of str

    Columns of names. Those whom a vertex's row names are in its cluster.
    """

    keyword, names_people, verb = "together_column", True, "with"
    option = Option("COLUMN", "Those named there are with the row's person.", repeats=True)


KIND = TogetherColumn
