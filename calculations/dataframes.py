"""A check for analysts: DataFrames or files in, and a DataFrame of results out."""

from collections.abc import Mapping
from datetime import date
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from calculations.analysis.explainers import EXPLAINERS
from calculations.cases.interface import CaseFile, ReadOptions
from calculations.code.bundle import bundled_register
from calculations.code.register import Register
from calculations.code.selection import Selector
from calculations.documents.formats import refuse_if_oversized
from calculations.documents.read import read_drafting
from calculations.faults import Fault, Place, Refusal
from calculations.verdicts.cautions import cautions
from calculations.verdicts.check import run_check
from calculations.verdicts.outcome import Outcome
from calculations.verdicts.request import Drafting, Request, read_tolerance

FilePath = str | PathLike[str]


def check(
    *tables: pd.DataFrame | FilePath,
    clause: str = "",
    drafting: FilePath = "",
    as_of: date | str = "",
    before: str = "",
    after: str = "",
    baseline: str = "",
    set_values: Mapping[str, object] | None = None,
    header_map: Mapping[str, str] | None = None,
    tolerance: float | str = "",
    timezone: str = "",
    period_ending: bool = False,
    register: Register | None = None,
) -> pd.DataFrame:
    """What `semcompliance check` does, with a row for each result. Input that cannot be used raises `Refusal`.

    `drafting` is a Markdown or Word file, or Markdown itself. The register is the bundled one unless another is given.
    The answer's `attrs` hold its `headline`, its `notes`, and the `cautions` that weaken its conclusion.
    """
    if not tables:
        raise Refusal(Fault("There is no table to check.", "Give one or more DataFrames, or paths of files."))
    if bool(clause) == bool(drafting):
        raise Refusal(Fault("A check needs a clause or drafting, but not both.", 'Give one, such as clause="F.4.3.2".'))
    if sum(bool(choice) for choice in (as_of, before, after, baseline)) > 1:
        raise Refusal(Fault("More than one text is chosen.", "Give only one of as_of, before, after and baseline."))
    selector = Selector(_day(as_of), before, after, baseline)
    settings = {name: str(value) for name, value in (set_values or {}).items()}
    options = ReadOptions(settings, dict(header_map or {}), timezone, period_ending)
    with TemporaryDirectory() as folder:
        files = [_case_file(table, number, Path(folder)) for number, table in enumerate(tables, 1)]
        request = Request(files, clause or _drafting(drafting), selector, options, read_tolerance(str(tolerance)))
        return _results(run_check(register or bundled_register(), request, None, EXPLAINERS))


def _day(given: date | str) -> date | None:
    try:
        return date.fromisoformat(str(given)[:10]) if given else None
    except ValueError:
        raise Refusal(Fault(f'as_of "{given}" is not a date.', "Write it as 2024-02-03.")) from None


def _drafting(given: FilePath) -> Drafting:
    is_markdown_itself = isinstance(given, str) and "$" in given and "=" in given
    if is_markdown_itself:
        return Drafting("the drafting", str(given))
    path = Path(given)
    try:
        refuse_if_oversized(path.name, path.stat().st_size)
        return Drafting(path.name, read_drafting(path.name, path.read_bytes()))
    except OSError as error:
        cause = f"The file cannot be read: {(error.strerror or 'no reason given').lower()}."
        raise Refusal(Fault(cause, "Check its name and folder.", Place(str(path)))) from None


def _case_file(table: pd.DataFrame | FilePath, number: int, folder: Path) -> CaseFile:
    """A DataFrame goes by way of Parquet, and so is read by the same rules as any file."""
    if isinstance(table, str | PathLike):
        return CaseFile(str(table), Path(table))
    if not isinstance(table, pd.DataFrame):
        cause = f"Table {number} is a {type(table).__name__}."
        raise Refusal(Fault(cause, "Give each table as a DataFrame or a path, in an argument of its own."))
    named_levels = [level for level, name in enumerate(table.index.names) if name is not None]
    if named_levels:
        table = table.reset_index(named_levels, allow_duplicates=True)
    elif isinstance(table.index, pd.DatetimeIndex):
        table = table.reset_index(names="period", allow_duplicates=True)
    headers = [_header(name) for name in table.columns]
    columns = [_arrow(column) for _, column in table.items()]
    path = folder / f"{number}.parquet"
    parquet.write_table(pa.Table.from_arrays(columns, headers), path)
    return CaseFile(f"DataFrame {number}", path)


def _header(name: object) -> str:
    """A column of several levels, such as ("expected", "QMLF"), is headed by them all."""
    return " ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name)


def _arrow(column: pd.Series) -> pa.Array:
    if column.dtype.kind in "biufM":  # NumPy's codes for booleans, integers, floats and times.
        return pa.array(column, from_pandas=True)
    # Such a column may mix numbers with words, as "undefined" does among expected values.
    return pa.array(column.astype(object).map(str, na_action="ignore").tolist(), pa.string(), from_pandas=True)


def _results(outcome: Outcome) -> pd.DataFrame:
    results: pd.DataFrame = outcome.results().to_pandas()
    for name in results.select_dtypes("datetimetz"):
        results[name] = results[name].dt.tz_convert(outcome.cases.tables.calendar.zone)
    for name in results.select_dtypes("category"):
        results[name] = results[name].cat.remove_unused_categories()
    summary = outcome.summary
    results.attrs = {"headline": summary.headline, "notes": list(summary.notes), "cautions": cautions(summary)}
    return results
