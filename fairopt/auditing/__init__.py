"""Measured approximation ratios, checks of each lemma, and the search for worst cases."""
