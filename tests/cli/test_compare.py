import json
import sys


def test_housekeeping_is_proved_the_same(command):
    done = command("compare", "Mod_17_21", "--format", "json")
    assert (done.returncode, json.loads(done.stdout)["outcome"]) == (0, "same")


def test_cases_are_written_for_check_and_the_effect_is_totalled(command, tmp_path):
    (tmp_path / "trades.csv").write_text("unit,unit_type,QAO,QD,FCLAF\nEWIC,ircu,100,-50,0.8\n")
    done = command("compare", "Mod_21_19", "--cases", tmp_path / "cases", "--inputs", tmp_path / "trades.csv")
    assert done.returncode == 1
    assert ["EWIC", "1", "80.000", "125.000", "45.000"] in [line.split() for line in done.stdout.splitlines()]
    assert sorted(each.name for each in (tmp_path / "cases").iterdir()) == ["F.4.3.2", "F.4.3.4", "F.4.3.5"]
    files = list((tmp_path / "cases" / "F.4.3.4").iterdir())
    assert command("check", *files, "--clause", "F.4.3", "--after", "Mod_21_19").returncode == 0
    assert command("check", *files, "--clause", "F.4.3", "--before", "Mod_21_19").returncode == 1


def test_a_check_that_looks_for_slips_does_not_load_the_prover(command, tmp_path):
    (tmp_path / "a.csv").write_text("QCOB,QDIFFTRACK,system QDIFFCNP\n10,40,-30\n")
    script = "import sys; from semcompliance.cli import main; main(sys.argv[1:]); print('z3' in sys.modules)"
    arguments = ["check", tmp_path / "a.csv", "--clause", "F.18.7.3", "--after", "Mod_17_21"]
    done = command("-c", script, *arguments, program=[sys.executable])
    assert ("Min for Max" in done.stdout, done.stdout.split()[-1]) == (True, "False")


def test_check_measures_a_suite_and_writes_the_cases_that_it_lacks(command, tmp_path):
    (tmp_path / "a.csv").write_text("QCOB,QDIFFTRACK,system QDIFFCNP\n100,40,60\n")
    done = command("check", tmp_path / "a.csv", "--clause", "F.18.7.3", "--gaps", tmp_path / "gaps.xlsx")
    assert (done.returncode, "Arms reached: 1 of 2" in done.stdout, (tmp_path / "gaps.xlsx").exists()) == (
        0,
        True,
        True,
    )
