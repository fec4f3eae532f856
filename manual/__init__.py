"""Runs the examples in the manual, and makes the notebooks from its tutorials."""
