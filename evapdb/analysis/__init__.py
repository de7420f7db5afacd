"""Answer questions about runs."""
