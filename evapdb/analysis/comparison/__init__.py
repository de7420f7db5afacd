"""Compare two runs, or a run and another program's results."""
