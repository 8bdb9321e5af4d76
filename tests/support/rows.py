"""Putting rows back is several times quicker than making them again through the services."""

from django.apps import apps
from django.db import transaction

from semcompliance.archive import tables


def copy_of(app_labels):
    return {model: list(tables.lines(model)) for model in tables.models_of(apps, app_labels)}


@transaction.atomic
def put_back(copied):
    for model, lines in copied.items():
        if len(lines) > 1:
            tables.load(model, iter(lines))
