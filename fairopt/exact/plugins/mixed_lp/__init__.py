"""The mixed LP: a column for each small cluster, and pair variables for the large ones."""
