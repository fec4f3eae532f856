"""The recursion over subsets, as the last resort on a few vertices."""
