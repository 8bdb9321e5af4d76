"""The command, with a disk that fails on cue: `python -m tests.support.failing CUE serve ...`.

While the file CUE says `kill`, the process is killed with half of the next stored file written. While it says `full`,
storing a file fails as it does on a full disk.
"""

import errno
import os
import signal
import sys
from pathlib import Path

from semcompliance.cli import main

cue, fsync = Path(sys.argv[1]), os.fsync


def failing_fsync(descriptor):
    if not (failure := cue.read_text()):
        return fsync(descriptor)
    os.ftruncate(descriptor, os.fstat(descriptor).st_size // 2)
    if failure == "kill":
        os.kill(os.getpid(), signal.SIGKILL)
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


os.fsync = failing_fsync
sys.exit(main(sys.argv[2:]))
