from semcompliance.cli.compiled import CompiledSources


def value_after(sources, source):
    names = {}
    sources.exec(source, {}, names)
    return names["value"]


def test_code_is_compiled_once_and_only_for_its_own_source(tmp_path):
    first = CompiledSources(tmp_path / "kept")
    assert value_after(first, "value = 1") == 1
    first.save()

    second = CompiledSources(tmp_path / "kept")
    assert (value_after(second, "value = 1"), second.has_grown) == (1, False)
    assert (value_after(second, "value = 2"), second.has_grown) == (2, True)


def test_a_file_that_was_cut_short_or_cannot_be_written_does_no_harm(tmp_path):
    whole = CompiledSources(tmp_path / "kept")
    value_after(whole, "value = 1")
    whole.save()
    (tmp_path / "kept").write_bytes((tmp_path / "kept").read_bytes()[:-9])

    for file in (tmp_path / "kept", tmp_path / "kept" / "beneath a file"):
        sources = CompiledSources(file)
        assert value_after(sources, "value = 1") == 1
        sources.save()
    assert [file.name for file in tmp_path.iterdir()] == ["kept"]
