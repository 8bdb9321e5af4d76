"""A worker that cuts small runs as it would large ones: `python -m tests.support.cutting_worker [NUMBER]`.

With a number, it hangs when it takes that partition, so that a test can kill it there.
"""

import sys
import threading

from semcompliance import startup
from semcompliance.cli import main
from tests.support.partitions import everything_cut

startup.configure()

from semcompliance.cli import worker  # noqa: E402 (these need Django to be set up)
from semcompliance.oracles.partitions import work  # noqa: E402

judge = work.judge


def judge_or_hang(step):
    if str(step.number) in sys.argv[1:]:
        threading.Event().wait()
    return judge(step)


work.judge, work.EXPLAINERS = judge_or_hang, ()
worker.RECOVERY_SECONDS = 0.2
with everything_cut():
    sys.exit(main(["worker"]))
