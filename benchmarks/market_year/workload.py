"""Made-up market years. The system's values are worked out here, in whole numbers, with no help from the engine."""

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

UNITS, PERIODS, WRONG_EVERY = 200, 17_520, 10_000
CHARGES = ["--clause", "F.18.7", "--after", "Mod_17_21", "--set", "unit_type=cmu"]
LOSSES = ["--clause", "F.4.3.3", "--after", "Mod_21_19"]
_START = pd.Timestamp("2022-09-30 23:00", tz="Europe/Dublin")
_STRIKE_PRICE = 500


def write_workload(path: Path, units: int = UNITS, periods: int = PERIODS, wrong_every: int = WRONG_EVERY) -> int:
    """F.18.7.3–5, to be checked with `CHARGES`. Returns how many of the system's values are wrong."""
    random, shape = np.random.default_rng(1), (units, periods)
    obligated = random.integers(20_000, 200_000, shape)
    tracked = random.integers(0, 220_000, shape)
    price = np.where(random.random(periods) < 0.03, *random.integers([50_000, 0], [300_000, 30_000], (periods, 2)).T)
    weekly_limit = random.integers(200, 900, (units, 1)) * 1000
    yearly_limit = weekly_limit * 12
    uncapped = np.maximum(obligated - tracked, 0) * np.minimum(0, _STRIKE_PRICE * 100 - price)
    charges = _capped(uncapped, weekly_limit[:, 0] * 10**5, yearly_limit[:, 0] * 10**5)
    system, wrong = _spoiled((charges + 500) // 1000, wrong_every, random)
    columns = {
        "QCOB": (obligated, 3),
        "QDIFFTRACK": (tracked, 3),
        "PSTR": (_STRIKE_PRICE * 100, 2),
        "PIMB": (price, 2),
        "CSLLB": (weekly_limit, 0),
        "CSLLA": (yearly_limit, 0),
        "system CDIFFCNP": (system, 2),
    }
    _write(path, "cmu", shape, columns)
    return wrong


def write_losses(path: Path, units: int = UNITS, periods: int = PERIODS, wrong_every: int = WRONG_EVERY) -> int:
    """F.4.3.3, which has a condition and a division but no recurrence, to be checked with `LOSSES`."""
    random, shape = np.random.default_rng(2), (units, periods)
    metered = random.integers(-250_000, 250_000, shape)
    factor = random.integers(9_500, 10_300, shape)
    adjusted = np.where(metered >= 0, (metered * factor + 50) // 100, metered * 10**6 // factor)
    system, wrong = _spoiled(adjusted, wrong_every, random)
    _write(path, "unit", shape, {"QM": (metered, 3), "FCLAF": (factor, 4), "system QMLF": (system, 5)})
    return wrong


def _starts(periods: int) -> pd.DatetimeIndex:
    return pd.date_range(_START, periods=periods, freq="30min")


def _capped(uncapped: np.ndarray, weekly_limit: np.ndarray, yearly_limit: np.ndarray) -> np.ndarray:
    charges, week, year = np.empty_like(uncapped), 0, 0
    for period, start in enumerate(_starts(uncapped.shape[1])):
        week *= (start.dayofweek, start.hour, start.minute) != (6, 0, 0)
        year *= (start.month, start.day, start.hour, start.minute) != (9, 30, 23, 0)
        charge = np.maximum(uncapped[:, period], np.minimum(-weekly_limit - week, 0))
        charges[:, period] = charge = np.maximum(charge, np.minimum(-yearly_limit - year, 0))
        week, year = week + charge, year + charge
    return charges


def _spoiled(values: np.ndarray, every: int, random: np.random.Generator) -> tuple[np.ndarray, int]:
    count = values.size // every if every else 0
    flat = values.flatten()
    flat[random.choice(values.size, count, replace=False)] += random.integers(200, 9_000, count)
    return flat.reshape(values.shape), count


def _write(path: Path, key: str, shape: tuple[int, int], columns: dict[str, tuple[np.ndarray | int, int]]) -> None:
    units, periods = shape
    starts = pa.array([start.isoformat(timespec="minutes") for start in _starts(periods)])
    with path.open("wb") as file:
        file.write(",".join([key, "period", *columns]).encode() + b"\n")
        for unit in range(units):
            cells = {key: pa.repeat(f"{key.upper()}_{unit + 1:03}", periods), "period": starts}
            for name, (values, places) in columns.items():
                cells[name] = _decimals(np.broadcast_to(values, shape)[unit], places)
            csv.write_csv(pa.table(cells), file, csv.WriteOptions(include_header=False, quoting_style="none"))


def _decimals(scaled: np.ndarray, places: int) -> pa.Array:
    digits = pc.utf8_lpad(pa.array(np.abs(scaled)).cast(pa.string()), places + 1, "0")
    pointed = pc.utf8_replace_slice(digits, -places, -places, ".") if places else digits
    return pc.binary_join_element_wise(pc.if_else(scaled < 0, "-", ""), pointed, "")
