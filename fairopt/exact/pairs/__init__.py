"""The pair relaxation: an LP with a variable for each pair, and its cuts."""
