"""The versions of a roster, editions entered from a table, a run's whole judgement, and overruled decisions."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("editions", sa.Column("results_table", sa.Text(), nullable=False, server_default=""))
    op.add_column("runs", sa.Column("judgement", sa.LargeBinary()))
    op.add_column("decisions", sa.Column("replaced_by", sa.Integer()))
    op.add_column("journal", sa.Column("choice", sa.Text(), nullable=False, server_default=""))
    op.create_table(
        "rosters",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("contest", sa.Text(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["blob"], ["blobs.sha256"], name=op.f("fk_rosters_blob")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rosters")),
    )
