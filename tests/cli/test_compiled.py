import dataclasses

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


def test_the_standard_library_is_left_as_it_was(tmp_path):
    before = dict(vars(dataclasses))
    start(tmp_path / "kept")
    assert vars(dataclasses) == before


def test_a_file_that_was_cut_short_or_cannot_be_written_does_no_harm(tmp_path):
    start(tmp_path / "kept")
    (tmp_path / "kept").write_bytes((tmp_path / "kept").read_bytes()[:-9])
    for file in (tmp_path / "kept", tmp_path / "kept" / "beneath a file"):
        assert start(file)("F.18").number == "F.18"
    assert [file.name for file in tmp_path.iterdir()] == ["kept"]
