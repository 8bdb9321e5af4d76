"""Reads the operator's choices from the environment. docs/running.md lists them."""

import json
import os
import time
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit

from calculations.faults import Fault, Refusal, listed

PACKAGE = Path(__file__).resolve().parent


def text(name: str, default: str = "") -> str:
    return os.environ.get(f"SEMCOMPLIANCE_{name}", "").strip() or default


def required(name: str) -> str:
    if not text(name):
        raise _refusal(name, "is not set", "The other settings that you have given need it: set it too.")
    return text(name)


def needs_extra(extra: str, module: str, setting: str) -> None:
    if not find_spec(module):
        cause = f"{setting} needs a part of semcompliance that is not installed."
        raise Refusal(Fault(cause, f'Install semcompliance again with its "{extra}" extra: semcompliance[{extra}].'))


def choice(name: str, *options: str) -> str:
    """One of `options`, the first being the default."""
    chosen = text(name, options[0]).lower()
    if chosen not in options:
        raise _refusal(name, f'is "{chosen}"', f"Set it to {listed(dict.fromkeys(options), 'or')}.")
    return chosen


def number(name: str, default: int) -> int:
    typed = text(name, str(default))
    if not typed.isdecimal():
        raise _refusal(name, f'is "{typed}", which is not a whole number', f"Set it to a number such as {default}.")
    return int(typed)


def address(name: str, *schemes: str) -> SplitResult | None:
    if not text(name):
        return None
    refusal = _refusal(name, "is not an address", f"Write it as {schemes[0]}://host or {schemes[0]}://host:port.")
    try:
        parts = urlsplit(text(name))
        usable = parts.scheme in schemes and parts.hostname and parts.port != 0 and not parts.path.strip("/")
    except ValueError:
        raise refusal from None
    if not usable:
        raise refusal
    return parts


def home() -> Path:
    """The folder that holds the database, the files and the secret key. Created if it is absent."""
    folder = Path(text("HOME") or _data_folder()).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        cause = f"The data folder {folder} cannot be created: {error.strerror}."
        raise Refusal(Fault(cause, "Set SEMCOMPLIANCE_HOME to a folder that you can write to.")) from error
    return folder


def keep_the_demo_apart() -> None:
    """Its made-up dates of effect must not reach the register that other commands use by default."""
    if not text("HOME"):
        os.environ["SEMCOMPLIANCE_HOME"] = f"{_data_folder()}-demo"


def use_time_zone(zone: str) -> None:
    """What Django does with its TIME_ZONE, for a command that does not start Django."""
    if hasattr(time, "tzset"):
        os.environ["TZ"] = zone
        time.tzset()


def bundled(name: str) -> Path:
    """A folder or file that sits beside the package in a checkout, and inside it in a wheel."""
    installed = PACKAGE / "bundled" / name
    return installed if installed.exists() else PACKAGE.parent / name


def secret_key(folder: Path) -> str:
    if given := text("SECRET_KEY"):
        return given
    kept = folder / "secret-key"
    if not kept.exists():
        import secrets
        import tempfile

        from filelock import FileLock

        # Two first commands must end with one key, and a killed one must not leave half of it.
        with FileLock(folder / "secret-key.lock"):
            if not kept.exists():
                with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
                    draft.write(secrets.token_urlsafe(50))
                Path(draft.name).replace(kept)
    return kept.read_text()


def database(folder: Path) -> dict[str, Any]:
    if url := os.environ.get("DATABASE_URL"):
        return _postgresql(url)
    return {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "site.sqlite3",
        # A deferred transaction that later writes fails at once when another is writing; an immediate one waits.
        "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30},
        "TEST": {"NAME": folder / "test.sqlite3"},
    }


def storage() -> dict[str, Any]:
    try:
        options = json.loads(text("STORAGE_OPTIONS", "{}"))
    except ValueError:
        options = None
    if not isinstance(options, dict):
        raise _refusal("STORAGE_OPTIONS", "is not a JSON object", 'Write it as {"bucket_name": "evidence"}.')
    backend = text("STORAGE", "semcompliance.web.storage.LocalStorage")
    if backend.startswith("storages."):
        needs_extra("storage", "storages", "SEMCOMPLIANCE_STORAGE")
    return {"BACKEND": backend, "OPTIONS": options}


def credentials(parts: SplitResult) -> tuple[str, str]:
    return unquote(parts.username or ""), unquote(parts.password or "")


def _postgresql(url: str) -> dict[str, Any]:
    import dj_database_url

    refusal = Refusal(
        Fault("DATABASE_URL does not name a PostgreSQL database.", "Write it as postgres://user:password@host/name.")
    )
    if not url.startswith(("postgres://", "postgresql://")):
        raise refusal
    needs_extra("postgres", "psycopg", "DATABASE_URL")
    try:
        return dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True))
    except ValueError:
        raise refusal from None


def _data_folder() -> str:
    from platformdirs import user_data_dir

    return user_data_dir("semcompliance", appauthor=False)


def _refusal(name: str, cause: str, mend: str) -> Refusal:
    return Refusal(Fault(f"SEMCOMPLIANCE_{name} {cause}.", mend))
