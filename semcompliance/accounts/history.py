from typing import Any

from django.db import models
from simple_history.models import HistoricalRecords


class Recorded(models.Model):
    """A record whose every save and deletion is kept for the audit. `update()` and `bulk_create()` go unrecorded."""

    history = HistoricalRecords(inherit=True)

    class Meta:
        abstract = True

    def save_as(self, by: models.Model | None, **options: Any) -> None:
        """Saves in someone's name. Within a request a plain `save()` is already put down to whoever is signed in."""
        self._history_user = by
        try:
            self.save(**options)
        finally:
            del self._history_user
