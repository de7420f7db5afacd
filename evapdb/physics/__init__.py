"""Pure functions from arrays to arrays. Nothing here knows of the database."""
