"""The search for clusterings, beside the bounds."""
