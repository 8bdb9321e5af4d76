import dataclasses
import re

from semcompliance.cli.compiled import reusing

NUMBER = r"(?P<section>[a-z])\.(\d+)"


def start(file, pattern=NUMBER, flags=re.IGNORECASE, field="number"):
    re.purge()
    with reusing(file):
        return re.compile(pattern, flags), dataclasses.make_dataclass("Paragraph", [field], frozen=True)


def test_a_second_start_compiles_nothing_and_gets_the_same(tmp_path, monkeypatch):
    first, _ = start(tmp_path / "kept")
    with monkeypatch.context() as without_compilers:
        without_compilers.setattr("re._parser.parse", None)
        without_compilers.setattr("builtins.compile", None)
        second, paragraph = start(tmp_path / "kept")
    assert second == first
    assert (second.match("F.18")["section"], second.match("F.18")[2]) == ("F", "18")
    assert repr(paragraph("F.18")) == "Paragraph(number='F.18')"


def test_what_is_kept_serves_only_its_own_source(tmp_path):
    start(tmp_path / "kept")
    case_matters, paragraph = start(tmp_path / "kept", flags=0, field="title")
    assert case_matters.match("F.18") is None
    assert paragraph(title="Losses").title == "Losses"


def test_the_standard_library_is_left_as_it_was(tmp_path):
    before = dict(vars(dataclasses)), dict(vars(re._compiler)), dict(vars(re._compiler._sre))
    start(tmp_path / "kept")
    assert (vars(dataclasses), vars(re._compiler), vars(re._compiler._sre)) == before


def test_a_file_that_was_cut_short_or_cannot_be_written_does_no_harm(tmp_path):
    start(tmp_path / "kept")
    (tmp_path / "kept").write_bytes((tmp_path / "kept").read_bytes()[:-9])
    for file in (tmp_path / "kept", tmp_path / "kept" / "beneath a file"):
        assert start(file)[0].match("F.18")
    assert [file.name for file in tmp_path.iterdir()] == ["kept"]
