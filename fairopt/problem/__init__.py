"""The problem itself: instances, fairness rules, measures and results. Imports no solver."""
