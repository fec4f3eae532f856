"""Public graphs with colors. Each is downloaded once from a fixed commit, checked by its SHA-256, and converted.

fairopt ships only their addresses, hashes and credits, in `catalog.json`. The folder that `FAIROPT_CACHE` names holds
the downloads. Without it, they go to the user's cache folder.
"""

from fairopt.datasets.loading import credit, load, names

__all__ = ["credit", "load", "names"]
