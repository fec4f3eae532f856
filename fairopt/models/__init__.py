"""One solver-neutral sparse model, its back ends and its LP and MPS export."""
