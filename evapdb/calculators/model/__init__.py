"""Runs the calculators' steps, for one county at a time. Nothing here opens the database file."""
