"""Telling a finding's owner what has happened to it. With no mail server set, nothing is sent."""

import logging

from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

from semcompliance.accounts.models import User
from semcompliance.oracles.models import Finding

log = logging.getLogger(__name__)


def tell_owner(finding: Finding, news: str, by: User | None = None) -> None:
    """Nobody is told of what they did themselves."""
    owner = finding.owner
    if not owner or not owner.email or not owner.is_active or owner == by:
        return
    subject = " ".join(f"{finding}: {finding.title}".split())
    body = f"{news}\n\n{settings.SITE_URL}{finding.get_absolute_url()}\n\nYou get this because you own the finding.\n"

    def send() -> None:
        try:
            send_mail(subject, body, None, [owner.email])
        except (OSError, ValueError) as error:
            log.warning("The owner of %s could not be told: %s", finding, error)

    transaction.on_commit(send)
