"""Branch and price on the cluster LP."""
