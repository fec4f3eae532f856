"""The pair relaxation of a large sparse graph, in memory that grows with its edges and its rows."""
