"""Record each input's subject and traits, which layers came with evapdb, and the format that a file was filled for."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "shippedLayer",
        sa.Column("shippedName", sa.String(), nullable=False),
        sa.Column("layer", sa.String(), nullable=True),
        sa.PrimaryKeyConstraint("shippedName"),
    )
    op.add_column("fileFormat", sa.Column("filledRevision", sa.String(), nullable=True))
    op.add_column("tableDictionary", sa.Column("subject", sa.String(), nullable=True))
    op.add_column("tableDictionary", sa.Column("traits", sa.ARRAY(sa.String()), nullable=True))
    op.add_column("tableDictionary", sa.Column("position", sa.Integer(), nullable=True))
