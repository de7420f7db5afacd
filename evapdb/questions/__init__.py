"""Questions about runs: compare, sweep, explain, one vehicle, and the HTML report."""
