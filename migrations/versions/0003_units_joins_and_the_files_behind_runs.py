"""Record units, joins, time zones, and the files behind each run."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "runSource",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("tableName", sa.String(), nullable=True),
        sa.Column("layer", sa.String(), nullable=True),
        sa.Column("origin", sa.String(), nullable=True),
    )
    op.add_column("columnDictionary", sa.Column("unit", sa.String(), nullable=True))
    op.add_column("columnDictionary", sa.Column("joins", sa.String(), nullable=True))
    op.add_column("county", sa.Column("timeZone", sa.String(), nullable=True), schema="inputs")
    op.add_column("county", sa.Column("timeZone", sa.String(), nullable=True), schema="used")
