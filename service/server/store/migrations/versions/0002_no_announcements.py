"""A broker's messages no longer name tasks, so a task does not record when it was announced.

From this revision on, the columns that can name a file are sealed. That needs the master key, so
`Store` does it when it opens.
"""

from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.execute("ALTER TABLE tasks DROP COLUMN announced")
