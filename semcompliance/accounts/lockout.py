"""The limits on wrong passwords, which django-axes enforces."""

import unicodedata
from typing import Any

from axes.helpers import get_client_ip_address
from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest
from django.utils import timezone

FOR_A_USERNAME = 5
FOR_AN_ADDRESS = 100
"""Over all usernames. It is generous, because a whole office may share one address."""


def allowed_failures(request: HttpRequest, credentials: dict[str, Any] | None) -> int:
    since = timezone.now() - settings.AXES_COOLOFF_TIME
    recent = AccessAttempt.objects.filter(ip_address=get_client_ip_address(request), attempt_time__gte=since)
    failures = recent.aggregate(total=Sum("failures_since_start", default=0))["total"]
    return FOR_A_USERNAME if failures < FOR_AN_ADDRESS else 0


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """Sign-in forgives letter case, so `Tester` and `TESTER` must count against one limit."""
    typed = (credentials or {}).get("username") or request.POST.get("username", "")
    return unicodedata.normalize("NFKC", typed).strip().lower()
