"""The published methods: comparing them, and deriving rates as their reports did."""

from pathlib import Path
from typing import TYPE_CHECKING, Unpack

from evapdb.api.signatures import takes_selection
from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError, warn
from evapdb.request import DEFAULT_FILE, Options, StrPath
from evapdb.runs.requests import build_request

if TYPE_CHECKING:
    from pandas import DataFrame


@takes_selection
def methods(runspec: StrPath | None = None, *, db: Db = DEFAULT_FILE, **selection: Unpack[Options]) -> "DataFrame":
    """Run a selection under each method, and under each departure from the reports alone.

    Parameters
    ----------
    runspec : path, optional
        A RunSpec file, or the name of a row in ``runRequest``. The keywords override it.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.
    **selection
        What to run, such as ``county``, ``year``, ``month``, ``scenario`` and ``set``. Each keyword is a flag of
        ``evapdb run``.

    Returns
    -------
    pandas.DataFrame
        A row for each variant, year and process, with its emissions [US tons a day] and their change from the first
        run.
    """
    from evapdb.analysis.methods import run_methods
    from evapdb.analysis.summary import run_warnings

    with open_database(db, write=True, create=True) as con:
        request, notes = build_request(con, runspec, selection)
        table = run_methods(con, request, notes).df()
        warnings = run_warnings(con, int(table["MOVESRunID"].min()))
    warn(*warnings)
    return table


def derive(
    kind: str,
    measurements: "StrPath | DataFrame",
    *,
    out: StrPath | None = None,
    im: str | None = None,
    groups: str | None = None,
    db: Db = DEFAULT_FILE,
) -> "dict[str, DataFrame]":
    """Make input tables from your own measurements, as the reports made MOVES's.

    Parameters
    ----------
    kind : str
        normalize, hot-soak, liquid-leaks, leaker-size, leaker-frequency or venting-curve.
    measurements : path or pandas.DataFrame
        The measurements. docs/methods.md lists the columns of each kind.
    out : path, optional
        A folder or workbook for the tables, ready for ``load``.
    im : str, optional
        For hot-soak, the I/M program of the sampled area: none, denver or reference.
    groups : str, optional
        For hot-soak, the groups of model years; by default the report's.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    dict[str, pandas.DataFrame]
        The tables by name. The first is the working.
    """
    from evapdb.exports.files import write_tables
    from evapdb.readers.measurements import read_table
    from evapdb.tools.deriving import hot_soak, leaks, venting

    kinds = {
        "normalize": (hot_soak.COLUMNS, hot_soak.normalized),
        "hot-soak": (
            hot_soak.COLUMNS,
            lambda con, tests: hot_soak.hot_soak_tables(con, tests, im or "none", groups),
        ),
        "liquid-leaks": (leaks.RATE_COLUMNS, leaks.liquid_leak_rates),
        "leaker-size": (leaks.SIZE_COLUMNS, leaks.leaker_sizes),
        "leaker-frequency": (leaks.FREQUENCY_COLUMNS, leaks.leaker_frequencies),
        "venting-curve": (venting.COLUMNS, venting.venting_curves),
    }
    if kind not in kinds:
        raise EvapdbError(f"There is no derivation {kind!r}. Choose from {', '.join(kinds)}.")
    if (im or groups) and kind != "hot-soak":
        raise EvapdbError("--im and --groups apply to hot-soak only. Leave them out.")
    columns, make = kinds[kind]
    given = read_table(measurements, columns)
    warn(*given.attrs["notes"], category=UserWarning)
    warn(*given.attrs["warnings"])
    with open_database(db, create=True) as con:
        tables = {name: frame.reset_index(drop=True) for name, frame in make(con, given).items()}
        if out is not None:
            written = list(tables)[1:] or list(tables)
            for name in written:
                con.register(f"derived_{name}", tables[name])
            write_tables(
                con,
                {name: f"FROM derived_{name}" for name in written},
                Path(out),
                inputs=filter(None, [given.attrs["path"]]),
            )
    return tables
