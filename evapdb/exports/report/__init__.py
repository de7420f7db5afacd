"""The HTML report of a run, a sweep or two runs."""
