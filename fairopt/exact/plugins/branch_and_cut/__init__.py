"""Branch and cut on the pair relaxation."""
