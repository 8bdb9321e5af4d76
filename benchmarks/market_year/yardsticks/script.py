"""What a capable tester would write with pandas, NumPy and datacompy. Prints how many values diverge."""

import sys

import numpy as np
import pandas as pd
from datacompy import PandasCompare


def charges(table: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    table = table.sort_values(["cmu", "period"], ignore_index=True)
    units = table["cmu"].nunique()

    def grid(column: pd.Series) -> np.ndarray:
        return column.to_numpy(float).reshape(units, -1).T

    shortfall = (table["QCOB"] - table["QDIFFTRACK"]).clip(lower=0)
    uncapped = grid(shortfall * (table["PSTR"] - table["PIMB"]).clip(upper=0))
    weekly_limit, yearly_limit = grid(table["CSLLB"]), grid(table["CSLLA"])
    clock = table["period"][: len(uncapped)].dt.tz_convert("Europe/Dublin").dt
    new_week, new_year = clock.strftime("%a %H%M") == "Sun 0000", clock.strftime("%d%m %H%M") == "3009 2300"
    result, week, year = np.empty_like(uncapped), 0, 0
    for period, (week_begins, year_begins) in enumerate(zip(new_week, new_year, strict=True)):
        week, year = 0 if week_begins else week, 0 if year_begins else year
        charge = np.maximum(uncapped[period], np.minimum(-weekly_limit[period] - week, 0))
        result[period] = charge = np.maximum(charge, np.minimum(-yearly_limit[period] - year, 0))
        week, year = week + charge, year + charge
    return table, result.T.ravel()


def losses(table: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    return table, np.where(table["QM"] >= 0, table["QM"] * table["FCLAF"], table["QM"] / table["FCLAF"])


def main(workload: str, path: str) -> None:
    table = pd.read_csv(path)
    codes, starts = pd.factorize(table["period"])
    table["period"] = pd.to_datetime(starts, utc=True)[codes]
    table, values = charges(table) if workload == "charges" else losses(table)
    keys, tolerance = list(table.columns[:2]), 0.005 if workload == "charges" else 0.0005
    system, code = table[keys].assign(value=table.iloc[:, -1]), table[keys].assign(value=values)
    print(len(table) - PandasCompare(system, code, join_columns=keys, abs_tol=tolerance).count_matching_rows())


if __name__ == "__main__":
    main(*sys.argv[1:])
