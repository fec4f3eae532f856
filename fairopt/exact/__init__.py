"""Exact methods: the subset recursion, the textbook ILP and the main engine."""
