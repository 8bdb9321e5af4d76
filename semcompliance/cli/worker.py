import logging
import os
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from django.core.management import call_command
from django.db import close_old_connections

from semcompliance.jobs import queue
from semcompliance.oracles import signoff
from semcompliance.oracles.worker import recover, tidy_recent

RECOVERY_SECONDS = 10

log = logging.getLogger(__name__)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--documents", action="store_true", help="make only reports, exports and effects: no runs")
    parser.add_argument("--until-input-ends", action="store_true", help=SUPPRESS)


def run(options: Namespace) -> int:
    if options.until_input_ends:
        threading.Thread(target=_end_with_input, args=[_take_input()], daemon=True).start()
    threading.Thread(target=_keep_recovering, daemon=True).start()
    signoff.reassess_later()
    tidy_recent.enqueue()
    call_command("clearsessions")
    call_command("prune_db_task_results", verbosity=0)
    log.info("Waiting for runs")
    queues = queue.QUEUE if options.documents else "*"
    call_command("db_worker", queue_name=queues, interval=0.5, startup_delay=False, reload=False, verbosity=0)
    return 0


def _take_input() -> int:
    """Moves the input aside. On Windows, loading a library can wait for ever while standard input is being read."""
    pipe = os.dup(sys.stdin.fileno())
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), sys.stdin.fileno())
    return pipe


def _end_with_input(pipe: int) -> None:
    """`serve` holds the other end of the input, so its workers end with it even when it is killed."""
    os.read(pipe, 1)
    os._exit(0)


def _keep_recovering() -> None:
    """Queues again the runs of any worker that has died."""
    while True:
        try:
            close_old_connections()
            recover()
            queue.clear_out()
        except Exception:
            log.exception("Could not look for interrupted runs")
        time.sleep(RECOVERY_SECONDS)
