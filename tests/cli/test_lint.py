import json

UNITS = "X.1.1 The cost is:\n\n$$CX_γ = QM_γ + PIMB_γ$$\n"
SLIDES = r"""MOD_01_30 A correction

Current Formula

X.1.1 The spread over the days d in H and g is:

$$SX = \sum_{d \text{ in } g} PIMB_d^2 - (\sum_{d \text{ in } H} PIMB_d)^2$$

Proposed Change

$$SX = \sum_{d \text{ in } H} PIMB_d^2 - (\sum_{d \text{ in } H} PIMB_d)^2$$

Questions?
"""


def test_a_fault_is_pointed_at_with_its_line(command, tmp_path):
    (tmp_path / "draft.md").write_text(UNITS, encoding="utf-8")
    done = command("lint", tmp_path / "draft.md")
    assert done.returncode == 1
    assert "X.1.1, line 3: unit-mismatch" in done.stdout


def test_a_clean_modification_has_no_findings_whatever_its_cautions(command):
    done = command("lint", "mod 9-23", "--format", "json")
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["findings"], len(printed["cautions"])) == (0, [], 1)


def test_slides_are_held_to_the_current_text_that_they_print(command, tmp_path):
    (tmp_path / "slides.txt").write_text(SLIDES, encoding="utf-8")
    [found] = json.loads(command("lint", tmp_path / "slides.txt", "--format", "json").stdout)["findings"]
    assert (found["rule"], found["message"][:19]) == ("range-mismatch", "In the current text")


def test_a_file_that_is_not_there_is_refused(command):
    done = command("lint", "nowhere.md")
    assert (done.returncode, "nowhere.md" in done.stderr) == (2, True)
