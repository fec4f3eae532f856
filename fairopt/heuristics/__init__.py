"""Clusterings without a proof: the fair search and the color-blind baselines."""
