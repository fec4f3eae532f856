"""Column generation with a column for each cluster: the master LP, its rows and pricing."""
