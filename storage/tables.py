"""The schema. Every change to it needs a migration.

`specs`, `experiments` and `changes` are the truth; the rest is derived from them. What is large
lives apart from what changes often, because a database rewrites a whole row at a time.
"""

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
    text,
)

metadata = MetaData()


def _owner() -> Column[str]:
    return Column("model", ForeignKey("models.uid", ondelete="CASCADE"), primary_key=True)


def _number(name: str) -> Column[int]:
    return Column(name, Integer, primary_key=True, autoincrement=False)


def _where_set(name: str, *columns: str, unique: bool = False) -> Index:
    present = text(f"{columns[-1]} IS NOT NULL")
    return Index(name, *columns, unique=unique, sqlite_where=present, postgresql_where=present)


models = Table(
    "models",
    metadata,
    # Never reused, so nothing of a deleted model can reach a new one of the same name.
    Column("uid", String, primary_key=True),
    Column("name", String, nullable=False, unique=True),
    Column("created_at", Double, nullable=False),
    Column("updated_at", Double, nullable=False),
    Column("status", String, nullable=False),
    # `version` counts estimates and `revision` stored states. `epoch` is the last revision that
    # did more than add experiments: a copy older than that cannot be brought up to date.
    Column("version", Integer, nullable=False),
    Column("revision", Integer, nullable=False),
    Column("epoch", Integer, nullable=False),
    Column("experiments", Integer, nullable=False),
    Column("set_aside", Integer, nullable=False),
    Column("last_experiment", Integer, nullable=False),
    # Changes are settled in order, so the pending ones are the last `pending`.
    Column("last_change", Integer, nullable=False),
    Column("pending", Integer, nullable=False),
    # Since when the model has waited for a worker, and from when it may use an idle one.
    Column("due_at", Double),
    Column("idle_at", Double),
    Column("idle_spent", Double, nullable=False),
    Column("claim", String),
    Column("claim_until", Double, nullable=False),
    Column("claim_idle", Boolean, nullable=False),
    _where_set("models_due", "due_at"),
    _where_set("models_idle", "idle_at"),
)

specs = Table("specs", metadata, _owner(), Column("spec", LargeBinary, nullable=False))

changes = Table(
    "changes",
    metadata,
    _owner(),
    _number("id"),
    Column("kind", String, nullable=False),
    Column("status", String, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("version", Integer),
    Column("code", String),
    Column("reason", JSON(none_as_null=True)),
    Column("idempotency_key", String),
    Column("fingerprint", String),
    Column("experiments", JSON, nullable=False),
    Column("warnings", JSON, nullable=False),
    Column("payload", LargeBinary),
    _where_set("changes_key", "model", "idempotency_key", unique=True),
)

# The answer to each edit that came with an idempotency key.
edits = Table(
    "edits",
    metadata,
    _owner(),
    Column("idempotency_key", String, primary_key=True),
    Column("fingerprint", String, nullable=False),
    Column("etag", String, nullable=False),
    Column("answer", LargeBinary, nullable=False),
)

# The keys that a model was sent under a name that it has given up.
former_keys = Table(
    "former_keys",
    metadata,
    _owner(),
    Column("name", String, primary_key=True),
    Column("idempotency_key", String, primary_key=True),
    Index("former_keys_name", "name", "idempotency_key"),
)

experiments = Table(
    "experiments",
    metadata,
    _owner(),
    _number("id"),
    Column("change", Integer),
    Column("sample_count", Integer, nullable=False),
    Column("details", LargeBinary, nullable=False),
    Column("inputs", LargeBinary, nullable=False),
    Column("rows", LargeBinary, nullable=False),
    Column("samples", LargeBinary, nullable=False),
    # As UTF-8, since a name is any text and PostgreSQL's holds no NUL.
    Column("decider", LargeBinary),
    _where_set("experiments_decider", "model", "decider"),
)

fits = Table(
    "fits",
    metadata,
    _owner(),
    _number("id"),
    Column("revision", Integer, nullable=False),
    Column("overruled", Boolean, nullable=False),
    Column("fit", LargeBinary, nullable=False),
    Column("record", LargeBinary, nullable=False),
    Index("fits_revision", "model", "revision"),
)

states = Table("states", metadata, _owner(), Column("state", LargeBinary, nullable=False))

history = Table(
    "history",
    metadata,
    _owner(),
    _number("version"),
    Column("step", LargeBinary, nullable=False),
    Column("estimate", LargeBinary, nullable=False),
)

answers = Table(
    "answers",
    metadata,
    _owner(),
    _number("version"),
    Column("question", String, primary_key=True),
    Column("created_at", Double, nullable=False),
    Column("answer", LargeBinary, nullable=False),
)
