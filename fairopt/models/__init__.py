"""LP/MILP programs that belong to no solver, and the back ends that solve them."""
