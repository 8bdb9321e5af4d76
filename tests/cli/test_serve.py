import signal
import socket
import sys
from pathlib import Path

import pytest
import requests

from tests.support.processes import eventually, serving


def children(process):
    listed = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [Path("/proc", number) for file in listed for number in file.read_text().split()]


def has_ended(process_folder):
    try:
        return "zombie" in (process_folder / "status").read_text()
    except OSError:
        return True


def test_the_first_start_prints_a_password_and_later_ones_keep_it(command, new_home):
    home = new_home()
    with serving("--workers", 0, SEMCOMPLIANCE_HOME=home) as first:
        assert first.signed_in().get(f"{first.url}/people/").status_code == 200
        first.process.send_signal(signal.SIGTERM)
        assert first.process.wait() == 0
    with serving("--workers", 0, SEMCOMPLIANCE_HOME=home) as second:
        assert second.password is None
        assert second.signed_in(password=first.password).get(f"{second.url}/people/").status_code == 200

    demo = command("serve", "--demo", "--port", 0, SEMCOMPLIANCE_HOME=home)
    assert demo.returncode == 2
    assert "meant for real work" in demo.stderr


@pytest.mark.skipif(not Path("/proc/thread-self/children").exists(), reason="needs Linux's list of child processes")
def test_workers_end_when_the_server_is_killed(new_home):
    with serving("--workers", 1, SEMCOMPLIANCE_HOME=new_home()) as site:
        # One for runs, and one that makes only documents.
        eventually(lambda: len(children(site.process)) == 2)
        workers = children(site.process)
        assert requests.get(f"{site.url}/healthz").status_code == 200
    assert eventually(lambda: all(map(has_ended, workers)))


@pytest.mark.skipif(sys.platform != "linux", reason="names the user's data folder as Linux does")
def test_the_demo_keeps_out_of_the_usual_data_folder(command, tmp_path):
    command("serve", "--demo", "--help", SEMCOMPLIANCE_HOME="", XDG_DATA_HOME=tmp_path)
    assert [each.name for each in tmp_path.iterdir()] == ["semcompliance-demo"]


def test_a_port_in_use_is_refused(command):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("serve", "--port", taken.getsockname()[1])
    assert done.returncode == 2
    assert "Choose another with --port" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["--demo"], "served only to this machine"), ([], "Set SEMCOMPLIANCE_URL")],
)
def test_it_listens_elsewhere_only_when_given_an_address_and_never_for_the_demo(command, arguments, said):
    done = command("serve", "--host", "127.0.0.2", "--port", 0, *arguments)
    assert done.returncode == 2
    assert said in done.stderr
