"""Alembic's entry point. The caller hands over an open connection; see evapdb.storage.upgrade."""

from alembic import context

from evapdb.schema import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
with context.begin_transaction():
    context.run_migrations()
