"""One query a file, grouped by step."""
