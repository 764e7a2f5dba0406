"""Analyses with their documents and chunks; API keys; heartbeats."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    time = sa.DateTime(timezone=True)
    op.create_table(
        "analyses",
        sa.Column("serial", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("organisation", sa.Text, nullable=False),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("status", sa.Text, nullable=False),
        sa.Column("error", sa.JSON),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.Text),
        sa.Column("engine_version", sa.Text, nullable=False),
        sa.Column("chunks_expected", sa.Integer, nullable=False),
        sa.Column("chunks_planned", sa.Integer, nullable=False),
        sa.Column("chunks_done", sa.Integer, nullable=False),
        sa.Column("progress", sa.Double, nullable=False),
        sa.Column("created_at", time, nullable=False),
        sa.Column("started_at", time),
        sa.Column("finished_at", time),
        sa.Column("waiting_since", time),
        sa.PrimaryKeyConstraint("serial", name="pk_analyses"),
        sa.UniqueConstraint("id", name="uq_analyses_id"),
        sa.UniqueConstraint("organisation", "idempotency_key", name="uq_analyses_organisation_idempotency_key"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_analyses_listing", "analyses", ["organisation", "serial"])
    op.create_index("ix_analyses_listing_by_status", "analyses", ["organisation", "status", "serial"])
    op.create_index("ix_analyses_listing_by_kind", "analyses", ["organisation", "kind", "serial"])
    op.create_index("ix_analyses_queue", "analyses", ["waiting_since"])

    op.create_table(
        "documents",
        sa.Column("analysis_id", sa.Uuid, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.Column("format_version", sa.Integer, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("analysis_id", "role", name="pk_documents"),
        sa.ForeignKeyConstraint(["analysis_id"], ["analyses.id"], name="fk_documents_analysis_id", ondelete="CASCADE"),
    )

    op.create_table(
        "chunks",
        sa.Column("analysis_id", sa.Uuid, nullable=False),
        sa.Column("position", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("spec", sa.JSON),
        sa.Column("output", sa.JSON),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("token", sa.Uuid),
        sa.Column("leased_until", time),
        sa.PrimaryKeyConstraint("analysis_id", "position", name="pk_chunks"),
        sa.ForeignKeyConstraint(["analysis_id"], ["analyses.id"], name="fk_chunks_analysis_id", ondelete="CASCADE"),
    )
    op.create_index("ix_chunks_next", "chunks", ["analysis_id", "state", "position"])
    op.create_index("ix_chunks_lease", "chunks", ["leased_until"])

    op.create_table(
        "api_keys",
        sa.Column("id", sa.Uuid, nullable=False),
        sa.Column("organisation", sa.Text, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("sha256", sa.Text, nullable=False),
        sa.Column("created_at", time, nullable=False),
        sa.Column("revoked_at", time),
        sa.PrimaryKeyConstraint("id", name="pk_api_keys"),
        sa.UniqueConstraint("sha256", name="uq_api_keys_sha256"),
    )
    active = sa.text("revoked_at IS NULL")
    op.create_index(
        "ix_api_keys_active_name",
        "api_keys",
        ["name"],
        unique=True,
        sqlite_where=active,
        postgresql_where=active,
    )

    op.create_table(
        "heartbeats",
        sa.Column("part", sa.Text, nullable=False),
        sa.Column("host", sa.Text, nullable=False),
        sa.Column("engine_version", sa.Text, nullable=False),
        sa.Column("seen_at", time, nullable=False),
        sa.PrimaryKeyConstraint("part", "host", "engine_version", name="pk_heartbeats"),
    )
