"""How many cores to use."""

import os

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
"""Those that this process may run on, which in a container are often fewer than the machine has."""
THREADS = min(CORES, 4)
"""More would only wait for memory, or for one another."""
