"""The tables as they are today. Every change here needs a migration."""

from datetime import UTC, datetime
from enum import StrEnum
from uuid import UUID

import sqlalchemy as sa

DEFAULT_ORGANISATION = "default"
"""Owns whatever was submitted before the first key, and each key that was made for no other."""

NOBODY = "nobody"
"""The submitter of an analysis that came with no key."""


class Status(StrEnum):
    """Where an analysis stands. The last three are final."""

    QUEUED = "queued"
    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class ChunkState(StrEnum):
    WAITING = "waiting"
    LEASED = "leased"
    DONE = "done"


class DeliveryStatus(StrEnum):
    """Where a webhook's message stands. The last two are final."""

    PENDING = "pending"
    DELIVERED = "delivered"
    FAILED = "failed"


class AssessmentStatus(StrEnum):
    """Where an asset's assessment stands. The last three are final."""

    RUNNING = "running"
    SUCCEEDED = "succeeded"
    FAILED = "failed"
    CANCELLED = "cancelled"


class UtcTime(sa.TypeDecorator[datetime]):
    """A moment in UTC, also on SQLite, which keeps no time zone."""

    impl = sa.DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return None if value is None else value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        if value is None:
            return None
        return value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC)


# SQLite numbers rows only in a column declared exactly INTEGER.
_Serial = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_Json = sa.JSON(none_as_null=True)


def _serial_and_id() -> tuple[sa.Column[int], sa.Column[UUID]]:
    """A number that orders the rows, and the id that callers know."""
    return sa.Column("serial", _Serial, primary_key=True), sa.Column("id", sa.Uuid, nullable=False, unique=True)


def _partial_index(name: str, *columns: str, where: str, unique: bool = False) -> sa.Index:
    return sa.Index(name, *columns, unique=unique, sqlite_where=sa.text(where), postgresql_where=sa.text(where))


metadata = sa.MetaData(
    # SQLite can alter only constraints that have names.
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
    }
)

analyses = sa.Table(
    "analyses",
    metadata,
    *_serial_and_id(),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("kind", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("error", _Json),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.Text),
    sa.Column("engine_version", sa.Text, nullable=False),
    sa.Column("chunks_expected", sa.Integer, nullable=False),
    sa.Column("chunks_planned", sa.Integer, nullable=False),
    sa.Column("chunks_done", sa.Integer, nullable=False),
    sa.Column("progress", sa.Double, nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("started_at", UtcTime),
    sa.Column("finished_at", UtcTime),
    # Its place in the queue: since when it has waited for its next turn. Null once it has ended.
    sa.Column("waiting_since", UtcTime),
    # The id of the key that it came with.
    sa.Column("submitter", sa.Text, nullable=False, server_default=NOBODY),
    # The asset that it assesses, which may have been deleted since.
    sa.Column("asset_serial", sa.BigInteger),
    sa.UniqueConstraint("organisation", "idempotency_key"),
    sa.Index("ix_analyses_listing", "organisation", "serial"),
    sa.Index("ix_analyses_listing_by_status", "organisation", "status", "serial"),
    sa.Index("ix_analyses_listing_by_kind", "organisation", "kind", "serial"),
    _partial_index("ix_analyses_queue", "waiting_since", where="waiting_since IS NOT NULL"),
    _partial_index("ix_analyses_queue_by_submitter", "submitter", "waiting_since", where="waiting_since IS NOT NULL"),
    sa.Index("ix_analyses_finished", "finished_at"),
    _partial_index("ix_analyses_finished_of_no_asset", "finished_at", where="asset_serial IS NULL"),
    sqlite_autoincrement=True,
)

UNFINISHED = analyses.c.waiting_since.is_not(None)

# When a worker last took a chunk for each submitter, so that they take turns.
queues = sa.Table(
    "queues",
    metadata,
    sa.Column("submitter", sa.Text, primary_key=True),
    sa.Column("served_at", UtcTime, nullable=False),
)

# Requests and results, as the text that is served. Apart from `analyses`, whose rows change every second.
documents = sa.Table(
    "documents",
    metadata,
    sa.Column("analysis_id", sa.ForeignKey("analyses.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("role", sa.Text, primary_key=True),
    sa.Column("format_version", sa.Integer, nullable=False),
    sa.Column("body", sa.Text, nullable=False),
)

# The work of unfinished analyses. A row with no `spec` is the merge that closes a round.
chunks = sa.Table(
    "chunks",
    metadata,
    sa.Column("analysis_id", sa.ForeignKey("analyses.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("spec", _Json),
    sa.Column("output", _Json),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("token", sa.Uuid),
    sa.Column("leased_until", UtcTime),
    # The process that was last given it.
    sa.Column("holder", sa.Text),
    sa.Index("ix_chunks_next", "analysis_id", "state", "position"),
    sa.Index("ix_chunks_lease", "leased_until"),
)

# A revoked key keeps its row: that any row exists is what closes the service to callers without a key.
api_keys = sa.Table(
    "api_keys",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("sha256", sa.Text, nullable=False, unique=True),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("revoked_at", UtcTime),
    sa.Column("read_only", sa.Boolean, nullable=False, server_default=sa.false()),
    _partial_index("ix_api_keys_active_name", "name", where="revoked_at IS NULL", unique=True),
)

heartbeats = sa.Table(
    "heartbeats",
    metadata,
    sa.Column("part", sa.Text, primary_key=True),
    sa.Column("host", sa.Text, primary_key=True),
    sa.Column("engine_version", sa.Text, primary_key=True),
    sa.Column("seen_at", UtcTime, nullable=False),
)

# What was read from an upload.
files = sa.Table(
    "files",
    metadata,
    *_serial_and_id(),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("type", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("size_bytes", sa.BigInteger, nullable=False),
    sa.Column("sha256", sa.Text, nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("findings", _Json, nullable=False),
    # Deflated JSON. It comes last, so that SQLite reaches the other columns without reading it.
    sa.Column("content", sa.LargeBinary, nullable=False),
    sa.Index("ix_files_listing", "organisation", "serial"),
    sqlite_autoincrement=True,
)

webhooks = sa.Table(
    "webhooks",
    metadata,
    *_serial_and_id(),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("events", _Json, nullable=False),
    # In the clear, because signing needs it.
    sa.Column("secret", sa.Text, nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Index("ix_webhooks_listing", "organisation", "serial"),
    sqlite_autoincrement=True,
)

# One message to one webhook: the outbox while it is pending, and the log afterwards.
deliveries = sa.Table(
    "deliveries",
    metadata,
    *_serial_and_id(),
    sa.Column("webhook_id", sa.ForeignKey("webhooks.id", ondelete="CASCADE"), nullable=False),
    sa.Column("payload", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("attempts", _Json, nullable=False),
    sa.Column("token", sa.Uuid),
    sa.Column("created_at", UtcTime, nullable=False),
    # Null once it has ended. While it is being sent, this is the end of the sender's lease.
    sa.Column("next_attempt_at", UtcTime),
    sa.Index("ix_deliveries_listing", "webhook_id", "serial"),
    sa.Index("ix_deliveries_created", "created_at"),
    _partial_index("ix_deliveries_due", "next_attempt_at", where="next_attempt_at IS NOT NULL"),
    sqlite_autoincrement=True,
)

# Counts that outlast the analyses they came from. Several rows, to be summed, so that workers seldom wait for one.
totals = sa.Table(
    "totals",
    metadata,
    sa.Column("shard", sa.Integer, primary_key=True, autoincrement=False),
    *(
        sa.Column(name, sa.BigInteger, nullable=False, server_default="0")
        for name in ("chunks", "samples", "retries", "succeeded", "failed", "cancelled")
    ),
)

# The samples of each chunk that was saved in the last minute or so.
recent_samples = sa.Table(
    "recent_samples",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("saved_at", UtcTime, nullable=False),
    sa.Column("samples", sa.BigInteger, nullable=False),
)


def _of_an_asset(primary_key: bool = False, nullable: bool = False) -> sa.Column[int]:
    owner = sa.ForeignKey("assets.serial", ondelete="CASCADE")
    return sa.Column("asset_serial", sa.BigInteger, owner, primary_key=primary_key, nullable=nullable)


# An asset as it is now, with its forecast. Whoever changes any of its rows in other tables first locks this one.
assets = sa.Table(
    "assets",
    metadata,
    *_serial_and_id(),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("external_id", sa.Text, nullable=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("latitude_deg", sa.Double),
    sa.Column("longitude_deg", sa.Double),
    sa.Column("rebuilt_year", sa.Integer),
    sa.Column("alert_years", sa.Double, nullable=False),
    sa.Column("screening", sa.Boolean, nullable=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("updated_at", UtcTime, nullable=False),
    # Fingerprints: of what in this version bears on a result; of its inspections; of the assessment last imported.
    sa.Column("basis", sa.Text, nullable=False),
    sa.Column("evidence", sa.Text, nullable=False),
    sa.Column("imported", sa.Text),
    # The last assessment to be started. They are numbered from 1.
    sa.Column("latest_number", sa.Integer, nullable=False),
    sa.Column("latest_status", sa.Text),
    # The assessment that the forecast is read from.
    sa.Column("forecast_number", sa.Integer, nullable=False),
    sa.Column("forecast_inputs", sa.Text),
    sa.Column("forecast_engine", sa.Text),
    sa.Column("forecast_screening", sa.Boolean, nullable=False),
    sa.Column("analysis_id", sa.ForeignKey("analyses.id", ondelete="SET NULL")),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("life_rank", sa.Double, nullable=False),
    sa.Column("beta_rank", sa.Double, nullable=False),
    # What webhooks were last told to worry about.
    sa.Column("alarm", sa.Text),
    # When the forecast is next to be read again, at the date then.
    sa.Column("review_at", UtcTime),
    # Every field of this version but its assessment.
    sa.Column("details", _Json, nullable=False),
    sa.Column("outlook", _Json),
    # JSON text. It is long, and comes last so that SQLite reaches the other columns without reading it.
    sa.Column("curve", sa.Text),
    sa.UniqueConstraint("organisation", "external_id"),
    sa.Index("ix_assets_listing", "organisation", "serial"),
    sa.Index("ix_assets_by_life", "organisation", "life_rank", "serial"),
    sa.Index("ix_assets_by_beta", "organisation", "beta_rank", "serial"),
    sa.Index("ix_assets_by_status", "organisation", "status", "life_rank", "serial"),
    sa.Index("ix_assets_analysis", "analysis_id"),
    sa.Index("ix_assets_review", "review_at"),
    sqlite_autoincrement=True,
)

asset_tags = sa.Table(
    "asset_tags",
    metadata,
    _of_an_asset(primary_key=True),
    sa.Column("tag", sa.Text, primary_key=True),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Index("ix_asset_tags_members", "organisation", "tag", "asset_serial"),
)

asset_versions = sa.Table(
    "asset_versions",
    metadata,
    _of_an_asset(primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("details", _Json, nullable=False),
    sa.Column("assessment", _Json, nullable=False),
    # A copy of the files and results that the assessment refers to. Only the present version keeps it.
    sa.Column("attachments", sa.Text),
)

inspections = sa.Table(
    "inspections",
    metadata,
    *_serial_and_id(),
    _of_an_asset(),
    # Of the date and the observations. To count them twice would make the forecast too sure.
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("date", sa.Date, nullable=False),
    sa.Column("inspector", sa.Text),
    sa.Column("notes", sa.Text),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("observations", _Json, nullable=False),
    sa.UniqueConstraint("asset_serial", "fingerprint"),
    sqlite_autoincrement=True,
)

assessments = sa.Table(
    "assessments",
    metadata,
    *_serial_and_id(),
    _of_an_asset(),
    sa.Column("number", sa.Integer, nullable=False),
    sa.Column("asset_version", sa.Integer, nullable=False),
    sa.Column("inspection_ids", _Json, nullable=False),
    sa.Column("inputs", sa.Text, nullable=False),
    sa.Column("start_year", sa.Integer, nullable=False),
    sa.Column("limit_state", sa.Text),
    sa.Column("screening", sa.Boolean, nullable=False),
    sa.Column("analysis_id", sa.ForeignKey("analyses.id", ondelete="SET NULL")),
    # No foreign key: the history outlasts the schedule.
    sa.Column("run_id", sa.Uuid),
    sa.Column("status", sa.Text, nullable=False),
    sa.Column("error", _Json),
    sa.Column("created_at", UtcTime, nullable=False),
    sa.Column("finished_at", UtcTime),
    sa.Column("outlook", _Json),
    sa.UniqueConstraint("asset_serial", "number"),
    sa.Index("ix_assessments_analysis", "analysis_id"),
    _partial_index("ix_assessments_of_run", "run_id", "status", "serial", where="run_id IS NOT NULL"),
    sqlite_autoincrement=True,
)

schedules = sa.Table(
    "schedules",
    metadata,
    *_serial_and_id(),
    sa.Column("organisation", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("cron", sa.Text, nullable=False),
    sa.Column("time_zone", sa.Text, nullable=False),
    _of_an_asset(nullable=True),
    sa.Column("tag", sa.Text),
    sa.Column("created_at", UtcTime, nullable=False),
    # Null while it is paused.
    sa.Column("next_run_at", UtcTime),
    sa.Index("ix_schedules_listing", "organisation", "serial"),
    sa.Index("ix_schedules_asset", "asset_serial"),
    sa.Index("ix_schedules_due", "next_run_at"),
    sqlite_autoincrement=True,
)

# One firing of a schedule. It goes through the assets in order, a batch to a transaction.
runs = sa.Table(
    "runs",
    metadata,
    *_serial_and_id(),
    sa.Column("schedule_id", sa.ForeignKey("schedules.id", ondelete="CASCADE"), nullable=False),
    # Null for one that was asked for.
    sa.Column("due_at", UtcTime),
    sa.Column("created_at", UtcTime, nullable=False),
    # The serial number of the last asset that it has dealt with, and of the last that existed when it fired.
    sa.Column("position", sa.BigInteger, nullable=False),
    sa.Column("last_position", sa.BigInteger, nullable=False),
    sa.Column("started", sa.Integer, nullable=False),
    sa.Column("reused", sa.Integer, nullable=False),
    # Its place among the runs, which take turns. Null once it has dealt with every asset.
    sa.Column("waiting_since", UtcTime),
    sa.UniqueConstraint("schedule_id", "due_at"),
    sa.Index("ix_runs_listing", "schedule_id", "serial"),
    sa.Index("ix_runs_created", "created_at"),
    _partial_index("ix_runs_queue", "waiting_since", where="waiting_since IS NOT NULL"),
    sqlite_autoincrement=True,
)
