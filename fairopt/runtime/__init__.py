"""What every method runs on: compiled kernels, the clock and Ctrl-C."""
