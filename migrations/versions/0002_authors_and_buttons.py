"""Authors, the journal, the key of the buttons, reference logs, and the version that made each scoring run."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("mails", sa.Column("passed_at", sa.DateTime()))
    op.add_column("outbox", sa.Column("submission_id", sa.Integer()))
    op.add_column("editions", sa.Column("reports_due", sa.DateTime()))
    op.add_column("submissions", sa.Column("chosen", sa.Text()))
    op.add_column("submissions", sa.Column("why", sa.Text(), nullable=False, server_default=""))
    op.add_column("submissions", sa.Column("unproven", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.create_index(op.f("ix_submissions_sender"), "submissions", ["sender"])
    op.add_column("decisions", sa.Column("author", sa.Text(), nullable=False, server_default=""))
    for name in ("first_line", "last_line", "part_of"):
        op.add_column("decisions", sa.Column(name, sa.Integer()))
    op.create_index(op.f("ix_decisions_station"), "decisions", ["station"])
    op.add_column("runs", sa.Column("version", sa.Text(), nullable=False, server_default="1.0.0"))
    op.add_column("runs", sa.Column("groups", sa.Text(), nullable=False, server_default=""))
    op.create_table(
        "journal",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("edition_id", sa.Integer()),
        sa.Column("topic", sa.Text(), nullable=False),
        sa.Column("done", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["edition_id"], ["editions.id"], name=op.f("fk_journal_edition_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_journal")),
    )
    op.create_index(op.f("ix_journal_edition_id"), "journal", ["edition_id"])
    op.create_index(op.f("ix_journal_topic"), "journal", ["topic"])
    op.create_table(
        "reference_logs",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("contest", sa.Text(), nullable=False),
        sa.Column("date", sa.Date(), nullable=False),
        sa.Column("file_name", sa.Text(), nullable=False),
        sa.Column("blob", sa.Text(), nullable=False),
        sa.Column("part", sa.Integer(), nullable=False),
        sa.Column("call", sa.Text(), nullable=False),
        sa.Column("band", sa.Text(), nullable=False),
        sa.Column("qso_count", sa.Integer(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("in_use", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(["blob"], ["blobs.sha256"], name=op.f("fk_reference_logs_blob")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reference_logs")),
        sa.UniqueConstraint("contest", "date", "blob", "part", name=op.f("uq_reference_logs_contest_date_blob_part")),
    )
    op.create_table(
        "logins",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("is_session", sa.Boolean(), nullable=False),
        sa.Column("expires", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_logins")),
    )
    notes = op.create_table(
        "notes",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_notes")),
    )
    # Made here, so that every backup has it and the buttons sent since still work after a restore.
    op.bulk_insert(notes, [{"name": "secret", "text": secrets.token_hex(32)}])

    # That a log came after publication used to be worked out from the times. It is now noted on arrival.
    op.execute(
        """UPDATE submissions SET gate = 'ignored', why = 'after_publication'
        WHERE status = 'ignored' OR gate = 'passed'
            AND received >= (SELECT claimed_at FROM editions WHERE id = edition_id)
            AND id IN (SELECT submission_id FROM decisions WHERE action = 'accept' AND value = '')"""
    )
    # A decided category used to be looked up whenever a log was listed. It is now the log's own.
    op.execute(
        """UPDATE submissions AS log SET category = coalesce(
            (SELECT value FROM decisions
            WHERE action = 'category' AND undone_at IS NULL AND edition_id = log.edition_id AND station = log.station
                AND (band = log.band OR band = '' AND NOT EXISTS (
                    SELECT 1 FROM submissions
                    WHERE edition_id = log.edition_id AND station = log.station AND band != log.band))
            ORDER BY id DESC LIMIT 1),
            category)"""
    )
    op.execute(
        "UPDATE mails SET passed_at = arrived WHERE state = 'log' OR 'told mail-' || id IN (SELECT name FROM marks)"
    )
