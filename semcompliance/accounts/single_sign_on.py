"""OpenID Connect, for people whom an administrator has already added. Imported only when an issuer is set."""

import logging
from functools import cache
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.backends import ModelBackend
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.utils import import_from_settings
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

from semcompliance.accounts.access import Can, allow

DISCOVERED = {
    "OIDC_OP_AUTHORIZATION_ENDPOINT": "authorization_endpoint",
    "OIDC_OP_TOKEN_ENDPOINT": "token_endpoint",
    "OIDC_OP_USER_ENDPOINT": "userinfo_endpoint",
    "OIDC_OP_JWKS_ENDPOINT": "jwks_uri",
}

log = logging.getLogger(__name__)


@cache
def _provider() -> dict[str, str]:
    return _fetch(f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration")


def _fetch(address: str) -> dict[str, Any]:
    response = requests.get(address, timeout=settings.OIDC_TIMEOUT)
    response.raise_for_status()
    return response.json()


def _setting(name: str, *default: object) -> Any:
    return _provider()[DISCOVERED[name]] if name in DISCOVERED else import_from_settings(name, *default)


class Backend(OIDCAuthenticationBackend):
    get_settings = staticmethod(_setting)

    def __init__(self) -> None:
        """Django builds a backend for every request. Passwords must still work while the provider is down."""

    def authenticate(self, request: HttpRequest, *, nonce: str, code_verifier: str) -> Any:
        super().__init__()
        return super().authenticate(request, nonce=nonce, code_verifier=code_verifier)

    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """A provider with one key need not name it in the token, which the library does not allow for."""
        named = jwt.get_unverified_header(token).get("kid")
        keys = jwt.PyJWKSet.from_dict(_fetch(self.OIDC_OP_JWKS_ENDPOINT)).keys
        matching = [key for key in keys if named in (None, key.key_id)]
        if len(matching) != 1:
            raise SuspiciousOperation("The ID token does not name one of the provider's keys.")
        return matching[0]

    def verify_token(self, token: str, **expected: str) -> dict[str, Any]:
        """The library checks the signature and the nonce, but not who issued the token or for whom."""
        claims = super().verify_token(token, **expected)
        audience = claims["aud"] if isinstance(claims.get("aud"), list) else [claims.get("aud")]
        if claims.get("iss") != _provider()["issuer"] or settings.OIDC_RP_CLIENT_ID not in audience:
            raise SuspiciousOperation("The ID token was not issued by this provider for this site.")
        return claims

    def verify_claims(self, claims: dict[str, Any]) -> bool:
        # Some company providers vouch for every address and leave this claim out.
        return "email" in claims and claims.get("email_verified", True) in (True, "true")

    def get_user(self, user_id: int) -> Any:
        """The library's own would keep the session of someone who may no longer sign in."""
        return ModelBackend().get_user(user_id)


class Start(OIDCAuthenticationRequestView):
    get_settings = staticmethod(_setting)


class Return(OIDCAuthenticationCallbackView):
    def login_failure(self) -> HttpResponse:
        messages.error(self.request, "You were not signed in. Ask an administrator to add your e-mail address here.")
        return redirect("accounts:sign_in")


def _politely(view: Any) -> Any:
    @allow(Can.VISIT)
    def attempt(request: HttpRequest) -> HttpResponse:
        try:
            return view(request)
        except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation) as error:
            log.warning("Single sign-on failed: %s", error)
            messages.error(request, "Single sign-on did not work. Try again, or sign in with a password.")
            return redirect("accounts:sign_in")

    return attempt


start = _politely(Start.as_view())
finish = _politely(Return.as_view())
