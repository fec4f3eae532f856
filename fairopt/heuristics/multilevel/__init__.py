"""The search on a large network, which moves whole parts of a community as well as single vertices."""
