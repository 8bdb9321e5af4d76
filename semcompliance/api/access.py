"""Who is calling, and how often they may."""

from typing import Any

from django.conf import settings
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request
from rest_framework.throttling import UserRateThrottle

from semcompliance.accounts import tokens
from semcompliance.accounts.models import User

HOW = 'Create a token on your account page, and send it in the header "Authorization: Bearer TOKEN".'


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        if owner := tokens.owner_of(secret.strip()):
            return owner, None
        raise AuthenticationFailed("The token is unknown or revoked, or its owner may no longer sign in.")

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerScheme(OpenApiAuthenticationExtension):
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "A token from your account page."}


class RateLimit(UserRateThrottle):
    """For each person over all their tokens, and for each address whose caller is unknown."""

    def get_rate(self) -> str:
        return f"{settings.API_REQUESTS_A_MINUTE}/minute"
