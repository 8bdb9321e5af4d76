"""The wheel, and an install from a git URL, each in an environment of its own and away from the checkout.

With `--clean-install` pip fetches the wheel's declared dependencies. Otherwise the tests' own are lent to it.
"""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from zipfile import ZipFile

import lxml.html
import pytest

from tests.deployment.cases import SUBJECT, metered
from tests.support.processes import run, serving

CHECKOUT = Path(__file__).parents[2]
SOURCES = [
    "calculations",
    "semcompliance",
    "templates",
    "fixtures",
    "docs",
    "pyproject.toml",
    "README.md",
    ".gitignore",
]


def call(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as it stands, committed."""
    folder = tmp_path_factory.mktemp("repository")
    for name in SOURCES:
        (shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy)(CHECKOUT / name, folder / name)
    call("git", "init", cwd=folder)
    call("git", "add", ".", cwd=folder)
    call("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Test", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, cwd=repository)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture
def install(tmp_path, monkeypatch):
    """`install(source, clean=…)` gives the new environment."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    # Compiling only what is imported is a minute quicker than pip's compiling every file of every dependency.
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    environment = tmp_path / "environment"

    def from_source(source, *, clean):
        venv.create(environment)
        how = ["--constraint", CHECKOUT / "constraints.txt"]
        if not clean:
            (packages_in(environment) / "lent.pth").write_text(sysconfig.get_path("purelib"))
            how = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
        pip = [sys.executable, "-m", "pip", "--python", environment]
        call(*pip, "install", "--no-compile", *how, source, cwd=tmp_path)
        return environment

    return from_source


def packages_in(environment):
    (packages,) = environment.glob("lib/*/site-packages")
    return packages


def test_an_install_from_git_has_every_file_of_the_wheel_and_runs(install, repository, wheel, tmp_path):
    environment = install(f"git+{repository.as_uri()}", clean=False)
    packages = packages_in(environment)
    with ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist() if ".dist-info/" not in name}
    assert [name for name, content in files.items() if (packages / name).read_bytes() != content] == []

    (tmp_path / "metered.csv").write_bytes(metered(3)["metered.csv"])
    away = {
        "program": [environment / "bin" / "semcompliance"],
        "cwd": tmp_path,
        "SEMCOMPLIANCE_HOME": tmp_path / "home",
    }
    checked = run("check", "metered.csv", "--clause", SUBJECT, "--format", "json", **away)
    assert json.loads(checked.stdout)["checks"] == 3, checked.stderr


def test_the_wheel_serves_the_demo_and_makes_a_pdf(install, wheel, tmp_path, pytestconfig):
    environment = install(wheel, clean=pytestconfig.getoption("clean_install"))
    away = {
        "program": [environment / "bin" / "semcompliance"],
        "cwd": tmp_path,
        "SEMCOMPLIANCE_HOME": tmp_path / "home",
    }
    (tmp_path / "metered.csv").write_bytes(metered(3)["metered.csv"])
    checked = run("check", "metered.csv", "--clause", SUBJECT, "--pdf", "report.pdf", **away)
    assert checked.returncode == 1, checked.stderr
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")

    with serving("--demo", "--workers", 0, **away) as site:
        tester = site.signed_in("tester")
        assert "as it stood before Mod_21_19" in tester.get("/runs/6/").text
        for page in ["/", "/api/v1/docs/", "/help/", "/help/tutorial/"]:
            answer = tester.get(page)
            answer.raise_for_status()
            for asset in lxml.html.fromstring(answer.content).xpath("//link/@href | //script/@src | //img/@src"):
                assert tester.get(asset).status_code == 200, asset
