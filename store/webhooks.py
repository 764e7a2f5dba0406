"""One organisation's webhooks, and the log of what was sent to each."""

import base64
import secrets
from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from store.database import Database, clock, is_full, newest_first
from store.tables import DeliveryStatus, deliveries, webhooks


class NoSuchWebhook(LookupError):
    """The organisation has no webhook with this id."""


class TooManyWebhooks(RuntimeError):
    """The organisation has as many as it may."""


@dataclass(frozen=True)
class WebhookRecord:
    serial: int
    id: UUID
    url: str
    name: str | None
    events: list[str]
    secret: str
    created_at: datetime


@dataclass(frozen=True)
class DeliveryRecord:
    serial: int
    id: UUID
    payload: str
    status: str
    attempts: list[dict[str, Any]]
    created_at: datetime
    next_attempt_at: datetime | None


_WEBHOOK = [webhooks.c[field.name] for field in fields(WebhookRecord)]
_DELIVERY = [deliveries.c[field.name] for field in fields(DeliveryRecord)]


class Webhooks:
    """Every method is one transaction, and sees this organisation's rows only."""

    def __init__(self, database: Database, organisation: str) -> None:
        self._database = database
        self._organisation = organisation
        self._owned = webhooks.c.organisation == organisation

    def create(self, url: str, name: str | None, events: Sequence[str], most: int) -> WebhookRecord:
        secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
        insert = webhooks.insert().values(
            id=uuid4(), organisation=self._organisation, url=url, name=name, events=list(events), secret=secret
        )
        with self._database.writing() as connection:
            if is_full(connection, webhooks, self._organisation, most):
                raise TooManyWebhooks
            row = connection.execute(insert.values(created_at=clock(connection)).returning(*_WEBHOOK)).one()
        return WebhookRecord(*row)

    def get(self, webhook_id: UUID) -> WebhookRecord:
        with self._database.reading() as connection:
            row = connection.execute(sa.select(*_WEBHOOK).where(self._owned, webhooks.c.id == webhook_id)).first()
        if row is None:
            raise NoSuchWebhook(webhook_id)
        return WebhookRecord(*row)

    def newest(self, limit: int, before: int | None = None) -> list[WebhookRecord]:
        query = newest_first(sa.select(*_WEBHOOK).where(self._owned), webhooks.c.serial, limit, before)
        with self._database.reading() as connection:
            return [WebhookRecord(*row) for row in connection.execute(query)]

    def delete(self, webhook_id: UUID) -> None:
        """Remove a webhook with its log, and with whatever has not been sent yet."""
        with self._database.writing() as connection:
            if not connection.execute(webhooks.delete().where(self._owned, webhooks.c.id == webhook_id)).rowcount:
                raise NoSuchWebhook(webhook_id)

    def deliveries(
        self, webhook_id: UUID, limit: int, before: int | None = None, status: DeliveryStatus | None = None
    ) -> list[DeliveryRecord]:
        query = sa.select(*_DELIVERY).where(deliveries.c.webhook_id == self.get(webhook_id).id)
        if status is not None:
            query = query.where(deliveries.c.status == status)
        with self._database.reading() as connection:
            rows = connection.execute(newest_first(query, deliveries.c.serial, limit, before))
            return [DeliveryRecord(*row) for row in rows]
