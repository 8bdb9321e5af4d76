import dataclasses
import re

import pytest

from semcompliance.cli.compiled import reusing


def start(file, field="number"):
    with reusing(file):
        return dataclasses.make_dataclass("Paragraph", [field], frozen=True)


def test_a_second_start_compiles_nothing_and_gets_the_same(tmp_path, monkeypatch):
    start(tmp_path / "kept")
    with monkeypatch.context() as without_a_compiler:
        without_a_compiler.setattr("builtins.compile", None)
        paragraph = start(tmp_path / "kept")
    assert repr(paragraph("F.18")) == "Paragraph(number='F.18')"


def test_what_is_kept_serves_only_its_own_source(tmp_path):
    start(tmp_path / "kept")
    assert start(tmp_path / "kept", field="title")(title="Losses").title == "Losses"


def pattern_at_a_start(file, text=r"(?P<section>[a-hγ])\.(\d+)", flags=re.IGNORECASE):
    re.purge()
    with reusing(file):
        return re.compile(text, flags)


def test_a_second_start_parses_no_pattern_and_finds_the_same(tmp_path, monkeypatch):
    pattern_at_a_start(tmp_path / "kept")
    with monkeypatch.context() as without_a_parser:
        without_a_parser.setattr("re._parser.parse", None)
        pattern = pattern_at_a_start(tmp_path / "kept")
    assert pattern.findall("F.18, Z.3 and Γ.2") == [("F", "18"), ("Γ", "2")]
    assert pattern.match("F.18")["section"] == "F"


def test_a_kept_pattern_serves_only_its_own_flags(tmp_path):
    pattern_at_a_start(tmp_path / "kept")
    assert pattern_at_a_start(tmp_path / "kept", flags=0).findall("F.18 and g.2") == [("g", "2")]


def test_the_standard_library_is_left_as_it_was(tmp_path):
    before = dict(vars(dataclasses)), dict(vars(re._compiler))
    start(tmp_path / "kept")
    with pytest.raises(re.error):
        pattern_at_a_start(tmp_path / "kept", "(unclosed")
    assert (vars(dataclasses), vars(re._compiler)) == before


def test_a_file_that_was_cut_short_or_cannot_be_written_does_no_harm(tmp_path):
    start(tmp_path / "kept")
    (tmp_path / "kept").write_bytes((tmp_path / "kept").read_bytes()[:-9])
    for file in (tmp_path / "kept", tmp_path / "kept" / "beneath a file"):
        assert start(file)("F.18").number == "F.18"
    assert [file.name for file in tmp_path.iterdir()] == ["kept"]
