"""Areas, seasons and projections"""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "areaCounty",
        sa.Column("areaName", sa.String(), nullable=False),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("share", sa.Double(), nullable=True),
        sa.PrimaryKeyConstraint("areaName", "countyID"),
    )
    op.create_table(
        "namedSeason",
        sa.Column("seasonName", sa.String(), nullable=False),
        sa.Column("monthIDs", sa.ARRAY(sa.Integer()), nullable=False),
        sa.PrimaryKeyConstraint("seasonName"),
    )
    op.create_table(
        "projectionAssumption",
        sa.Column("layer", sa.String(), nullable=True),
        sa.Column("topic", sa.String(), nullable=True),
        sa.Column("assumption", sa.String(), nullable=True),
    )
    op.create_table(
        "runAreaCounty",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("countyID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("share", sa.Double(), nullable=True),
    )
    op.create_table(
        "runAssumption",
        sa.Column("MOVESRunID", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("layer", sa.String(), nullable=True),
        sa.Column("topic", sa.String(), nullable=True),
        sa.Column("assumption", sa.String(), nullable=True),
    )
    op.add_column("runRequest", sa.Column("areaName", sa.String(), nullable=True))
    op.add_column("runRequest", sa.Column("seasonMonthIDs", sa.ARRAY(sa.Integer()), nullable=True))
    op.add_column("run", sa.Column("areaName", sa.String(), nullable=True), schema="results")
    op.add_column("run", sa.Column("seasonMonthIDs", sa.ARRAY(sa.Integer()), nullable=True), schema="results")
