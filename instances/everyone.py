"""The simplest fair algorithm, to try the audit and the hunt on."""

from fairopt import Instance


def together(instance: Instance) -> list[int]:
    """One cluster is fair whenever any clustering is."""
    return [0] * instance.n
