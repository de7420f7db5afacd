"""One county, year and month, as a pure function of its input tables. Nothing here opens the database file."""
