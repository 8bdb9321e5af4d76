"""The practical floor: pyarrow's CSV reader and NumPy, in floats, trusting the rows to be whole and in order."""

import sys
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa
from pyarrow import csv


def numbers(column: pa.ChunkedArray) -> np.ndarray:
    # Through the buffers, as Arrow's own conversion would spend a quarter of a second importing pandas.
    return np.concatenate([np.frombuffer(each.buffers()[1], float, len(each)) for each in column.chunks])


def charges(table: pa.Table) -> np.ndarray:
    units = len(table["cmu"].unique())
    starts = table["period"].slice(0, table.num_rows // units).to_pylist()
    shortfall = np.maximum(numbers(table["QCOB"]) - numbers(table["QDIFFTRACK"]), 0)
    uncapped = shortfall * np.minimum(numbers(table["PSTR"]) - numbers(table["PIMB"]), 0)
    grids = (each.reshape(units, -1).T for each in (uncapped, -numbers(table["CSLLB"]), -numbers(table["CSLLA"])))
    result, week, year = [], 0, 0
    for start, charge, weekly_limit, yearly_limit in zip(starts, *grids, strict=True):
        local = datetime.fromisoformat(start).astimezone(ZoneInfo("Europe/Dublin"))
        week = 0 if (local.weekday(), local.hour, local.minute) == (6, 0, 0) else week
        year = 0 if (local.month, local.day, local.hour, local.minute) == (9, 30, 23, 0) else year
        charge = np.maximum(charge, np.minimum(weekly_limit - week, 0))
        result.append(charge := np.maximum(charge, np.minimum(yearly_limit - year, 0)))
        week, year = week + charge, year + charge
    return np.array(result).T.ravel()


def losses(table: pa.Table) -> np.ndarray:
    metered, factor = numbers(table["QM"]), numbers(table["FCLAF"])
    return np.where(metered >= 0, metered * factor, metered / factor)


def main(workload: str, path: str) -> None:
    names = csv.open_csv(path).schema.names
    types = dict.fromkeys(names, pa.float64()) | dict.fromkeys(names[:2], pa.string())
    table = csv.read_csv(path, convert_options=csv.ConvertOptions(column_types=types))
    values, tolerance = (charges(table), 0.005) if workload == "charges" else (losses(table), 0.0005)
    print(np.count_nonzero(np.abs(values - numbers(table[names[-1]])) > tolerance))


if __name__ == "__main__":
    main(*sys.argv[1:])
