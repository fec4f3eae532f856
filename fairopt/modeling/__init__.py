"""The project's LP/MILP models as users get them: as objects, and as files for other solvers."""
