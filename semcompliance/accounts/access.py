"""Who may do what. Every view states its rule with `allow`; one that does not is closed to everybody."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, TypeVar

from django.contrib.auth.models import AnonymousUser
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest

from calculations.faults import listed
from semcompliance.accounts.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])


class Can(StrEnum):
    VISIT = "visit"
    """Needs no sign-in."""
    READ = "read"
    TEST = "test"
    """Upload and run suites, and work on findings."""
    DRAFT = "draft"
    """Raise, import and draft proposals, and write and confirm readings."""
    DECIDE = "decide"
    """Record meetings, votes and decisions, and keep the Code's baselines, glossary and parameters."""
    DELIVER = "deliver"
    """Record impact assessments, change requests and releases."""
    SIGN_OFF = "sign_off"
    ADMINISTER = "administer"
    """Manage people and read the whole audit. Held beside a role, and gives no say over the Code."""


ROLES = {
    Can.READ: list(Role),
    Can.TEST: [Role.TESTER, Role.ANALYST, Role.SECRETARIAT],
    Can.DRAFT: [Role.ANALYST, Role.SECRETARIAT],
    Can.DECIDE: [Role.SECRETARIAT],
    Can.DELIVER: [Role.ANALYST, Role.SECRETARIAT],
    Can.SIGN_OFF: [Role.ANALYST, Role.SECRETARIAT],
}


class SignedInRequest(HttpRequest):
    """The type of request that a view receives once its rule has been met."""

    user: User
    htmx: Any


@dataclass(frozen=True)
class AccessRule:
    get: Can
    post: Can

    def needs(self, method: str | None) -> Can:
        return self.get if method in ("GET", "HEAD", "OPTIONS") else self.post


def allow(ability: Can, *, post: Can | None = None) -> Callable[[View], View]:
    """Leaves the rule on the view as `access`, where `AccessMiddleware` enforces it."""

    def mark(view: View) -> View:
        view.access = AccessRule(ability, post or ability)  # type: ignore[attr-defined]
        return view

    return mark


def may(user: User | AnonymousUser, ability: Can) -> bool:
    if ability is Can.VISIT:
        return True
    if not isinstance(user, User) or not user.is_active:
        return False
    return user.is_administrator if ability is Can.ADMINISTER else user.role in ROLES[ability]


def require(user: User | AnonymousUser, ability: Can) -> None:
    if may(user, ability):
        return
    if ability is Can.ADMINISTER:
        raise PermissionDenied("Only an administrator may do this.")
    raise PermissionDenied(f"This needs the role of {listed((role.label for role in ROLES[ability]), 'or')}.")


def abilities(request: HttpRequest) -> dict[str, dict[str, bool]]:
    """Lets a template ask `{% if can.draft %}`."""
    user = getattr(request, "user", AnonymousUser())
    return {"can": {ability.value: may(user, ability) for ability in Can}}
