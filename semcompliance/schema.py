"""Which migrations this release has, found without starting Django."""

from importlib.util import find_spec
from pathlib import Path

_LABELS = {"django_tasks_db": "django_tasks_database"}
"""Of the apps that are not labelled by the last part of their name."""


def migrations() -> set[tuple[str, str]]:
    """Each as the table django_migrations records it: ("codebook", "0001_initial").

    Goes by file names, because Django's own answer imports every app and every migration.
    """
    # Importing the settings fixes the data folder, and a program that imports `startup` may not have chosen one yet.
    from semcompliance import settings

    shipped = set()
    for app in settings.INSTALLED_APPS:
        label = _LABELS.get(app, app.rpartition(".")[2])
        shipped |= {(label, file.stem) for file in (_folder(app) / "migrations").glob("[0-9]*.py")}
    return shipped


def _folder(app: str) -> Path:
    # Asked for a dotted name, `find_spec` would import the packages above it.
    package, *subpackages = app.split(".")
    spec = find_spec(package)
    if not spec or not spec.origin:
        raise ModuleNotFoundError(f"No module named {package!r}")
    return Path(spec.origin).parent.joinpath(*subpackages)
