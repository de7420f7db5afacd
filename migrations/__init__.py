"""Alembic revisions: the only way a file's layout changes."""
