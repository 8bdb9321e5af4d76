import json
import zlib
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from django.core.files import File
from django.core.files.storage import default_storage
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor

from calculations.faults import Fault, Place, Refusal
from semcompliance import startup
from semcompliance.archive import FILES, FORMAT, MANIFEST, TABLES, tables
from semcompliance.oracles.models import Step


def read(source: Path) -> None:
    """Fills a site that has never been started. If it is cut short, it can be run again."""
    with _opened(source) as archive, startup.alone():
        if startup.is_installed():
            mend = "Set SEMCOMPLIANCE_HOME to a new folder, or DATABASE_URL to a new database, and restore there."
            raise Refusal(Fault("There is already a site here, and restoring would overwrite it.", mend))
        executor = MigrationExecutor(connection)
        migrations = _migrations(archive, executor, Place(file=str(source)))
        _read_files(archive)
        executor.migrate(migrations)
        _read_tables(archive, executor, migrations)
        startup.migrate()
        # A run that was under way starts again: it may have ended, and tidied its files, before they were copied.
        Step.objects.all().delete()


def _opened(source: Path) -> ZipFile:
    mend = "Give a file that `semcompliance backup` wrote. If this is a copy of one, copy it again."
    refusal = Refusal(Fault("This is not a whole backup.", mend, Place(file=str(source))))
    try:
        archive = ZipFile(source)
        whole = MANIFEST in archive.namelist() and archive.testzip() is None
    except (BadZipFile, zlib.error, EOFError):
        raise refusal from None
    if not whole:
        raise refusal
    return archive


def _migrations(archive: ZipFile, executor: MigrationExecutor, place: Place) -> list[tuple[str, str]]:
    manifest = json.loads(archive.read(MANIFEST))
    migrations = list(manifest.get("migrations", {}).items())
    if manifest.get("format") != FORMAT or not set(migrations) <= executor.loader.graph.nodes.keys():
        raise Refusal(Fault("A later version of semcompliance made this backup.", "Upgrade, then restore.", place))
    return migrations


def _read_files(archive: ZipFile) -> None:
    for member in archive.infolist():
        if member.filename.startswith(FILES) and not member.is_dir():
            name = member.filename.removeprefix(FILES)
            if default_storage.exists(name):
                if default_storage.size(name) == member.file_size:
                    continue
                default_storage.delete(name)
            with archive.open(member) as content:
                default_storage.save(name, File(content))


@transaction.atomic
def _read_tables(archive: ZipFile, executor: MigrationExecutor, migrations: list[tuple[str, str]]) -> None:
    for model in tables.models_of(executor.loader.project_state(migrations).apps, dict(migrations)):
        with archive.open(f"{TABLES}{model._meta.label_lower}.jsonl") as member:
            tables.load(model, iter(member))
