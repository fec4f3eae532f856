"""Several solves that answer one question: a comparison, the price of fairness, a lesson."""
