"""Writes a market and its system's output as a tester's CSV files. Rows run unit by unit, not week by week."""

from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from benchmarks.statement.market import FIRST_DAY, PARAMETERS, Columns, Market
from benchmarks.statement.system import System

Table = dict[str, Any]


def write(folder: Path, units: int, days: int, seed: int = 0) -> dict[str, Any]:
    """Returns what a check should find: how many results there are, and how many of each variable's are wrong."""
    system = System(Market(units, days, seed))
    outputs = _outputs(system)
    folder.mkdir(parents=True, exist_ok=True)
    for name, columns in (_inputs(system.market) | outputs).items():
        options = csv.WriteOptions(quoting_style="none", quoting_header="none")
        csv.write_csv(pa.table(columns), folder / f"{name}.csv", options)

    checks = 0
    for columns in outputs.values():
        checks += sum(len(values) for header, values in columns.items() if header.startswith("system "))
    return {"checks": checks, "origins": _counted(system.origins), "knock_ons": _counted(system.knock_ons)}


def _inputs(market: Market) -> dict[str, Table]:
    calendar, trades, entries, acceptances = market.calendar, market.trades, market.entries, market.acceptances
    units, cmus, periods = _units(market), _cmus(market), _periods(market)
    # A trade may end with the last period.
    bounds = _times(calendar.time_of(np.arange(calendar.periods + 1)))
    return {
        "units": _owners(market),
        "parameters": {symbol: [value] for symbol, value in PARAMETERS.items()},
        "prices": {
            "pricing_period": _times(calendar.starts[0] + 300 * np.arange(market.price_cents.size)),
            "PIMB": market.price_cents.ravel() / 100,
        },
        "strike_prices": {"month": calendar.months, "PSTR": market.strike_prices},
        "daytime": {"period": periods, "FQMCC": market.is_daytime.astype(int)},
        "meters": _rows({"unit": units, "period": periods}, {"QMLF": market.metered}),
        "trades": {
            "unit": _named(units, trades["unit"]),
            "trade": np.arange(len(trades["unit"])) + 1,
            "from": _named(bounds, trades["first"]),
            "to": _named(bounds, trades["first"] + trades["periods"]),
            "qT": trades["qT"],
            "DT": trades["periods"] / 2,
        },
        "acceptances": acceptances
        | {"unit": _named(units, acceptances["unit"]), "period": _named(periods, acceptances["period"])},
        "entries": {
            "cmu": _named(cmus, entries["cmu"]),
            "entry": np.arange(len(entries["cmu"])) + 1,
            "from": _times(calendar.time_of(entries["first"])),
            "to": pc.if_else(entries["stop"] < 0, None, _times(calendar.time_of(entries["stop"]))),
            "qCLF": entries["qCLF"],
            "PCP": entries["PCP"],
        },
        "limits": {"cmu": cmus, "CSLLB": market.weekly_limits},
    }


def _owners(market: Market) -> Table:
    """A row for each unit, and a second for the one that changes hands."""
    ownership = market.ownership
    unit = np.append(np.arange(ownership.units), ownership.units - 1)
    cmus = _named(_cmus(market), ownership.cmu_of).to_pylist()
    sold_on = FIRST_DAY + timedelta(days=ownership.sold_on)
    unsold = [None] * (ownership.units - 1)
    return {
        "unit": _named(_units(market), unit),
        "unit_type": np.where(unit < ownership.generators, "generator", "supplier"),
        "cmu": cmus + [None] * (len(unit) - len(cmus)),
        "participant": _named(_participants(market), np.append(ownership.first_owner, ownership.buyer)),
        "from": [*unsold, None, sold_on],
        "to": [*unsold, sold_on - timedelta(days=1), None],
    }


def _outputs(system: System) -> dict[str, Table]:
    market, generators = system.market, system.market.ownership.generators
    units, periods, participants = _units(market), _periods(market), _participants(market)
    days = pa.array(map(str, market.calendar.days))
    tables = {
        "system_generators": ({"unit": units[:generators], "period": periods}, system.generators),
        "system_suppliers": ({"unit": units[generators:], "period": periods}, system.suppliers),
        "system_capacity": ({"cmu": _cmus(market), "period": periods}, system.capacity),
        "system_days": ({"participant": participants, "day": days}, {"CDAY": system.days}),
        "system_weeks": ({"participant": participants, "billing_period": days[::7]}, {"CDOC": system.weeks}),
    }
    outputs = {}
    for name, (keys, grids) in tables.items():
        outputs[name] = _rows(keys, {})
        # A settlement system prints a fixed number of places. Arrow's cast to decimal64 turns -4e-12 into millions.
        for variable, grid in grids.items():
            outputs[name][f"system {variable}"] = pa.array(grid.ravel()).cast(pa.decimal128(18, 4))
    return outputs


def _rows(keys: dict[str, pa.Array], grids: Columns) -> Table:
    """A row for each cell of the grids. `keys` names what runs down them and what runs across."""
    shape = [len(names) for names in keys.values()]
    positions = np.indices(shape, np.int32).reshape(2, -1)
    columns = {key: _named(names, at) for (key, names), at in zip(keys.items(), positions, strict=True)}
    return columns | {header: grid.ravel() for header, grid in grids.items()}


def _named(names: pa.Array, positions: np.ndarray) -> pa.Array:
    return pa.DictionaryArray.from_arrays(positions.astype(np.int32), names)


def _units(market: Market) -> pa.Array:
    generators = market.ownership.generators
    return pa.array(f"{'GU' if unit < generators else 'SU'}_{unit:03}" for unit in range(market.ownership.units))


def _cmus(market: Market) -> pa.Array:
    return pa.array(f"CMU_{cmu:03}" for cmu in range(market.ownership.cmus))


def _participants(market: Market) -> pa.Array:
    return pa.array(f"PT_{participant:02}" for participant in range(market.ownership.participants))


def _periods(market: Market) -> pa.Array:
    return _times(market.calendar.starts)


def _times(seconds: np.ndarray) -> pa.Array:
    return pa.array(np.datetime_as_string(seconds.astype("datetime64[s]"), "m", "UTC"))


def _counted(wrong: Columns) -> dict[str, int]:
    return {variable: int(grid.sum()) for variable, grid in wrong.items() if grid.any()}
