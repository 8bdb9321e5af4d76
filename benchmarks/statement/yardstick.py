"""Runs yardstick.sql in DuckDB on a folder of files, and prints its counts. It runs in an environment of its own."""

import json
import os
import sys
from pathlib import Path

import duckdb

if __name__ == "__main__":
    script = Path(__file__).with_suffix(".sql").read_text()
    os.chdir(sys.argv[1])
    counts = duckdb.connect().execute(script).fetchall()
    wrong = {variable: diverging for variable, _, diverging in counts if diverging}
    print(json.dumps({"checks": sum(checks for _, checks, _ in counts), "wrong": wrong}))
