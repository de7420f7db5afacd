"""How sure a run is, and how much of it comes from leaks."""

from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError
from evapdb.keywords import comma_separated, listed, one_pollutant, parse_share
from evapdb.progress import Progress
from evapdb.request import DEFAULT_FILE, Words
from evapdb.runs.workers import open_workers
from evapdb.storage.runs import inventory_run, main_pollutant

if TYPE_CHECKING:
    from evapdb.analysis.high_emitters import HighEmitters
    from evapdb.analysis.uncertainty.bands import Uncertainty


def uncertainty(
    a: int | None = None,
    b: int | None = None,
    *,
    draws: int = 1000,
    seed: int = 0,
    by: Words = (),
    scenario: Words = (),
    only: Words = (),
    pollutant: int | str | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> "Uncertainty":
    """Draw a run's uncertain inputs many times, and store and summarise the band of its results.

    Parameters
    ----------
    a : int, optional
        The run; by default the latest.
    b : int, optional
        A second run, which gets the same draws. The result then has the band of B less A.
    draws : int, optional
        The number of draws.
    seed : int, optional
        The same seed gives the same draws.
    by : str or list of str, optional
        Columns to give further bands by, such as ``"sourceType"`` or ``"county"``.
    scenario : str or list of str, optional
        Scenarios with your own rows of ``inputDistribution``.
    only : str or list of str, optional
        Draw only the quantities whose name or change matches. ``*`` matches anything.
    pollutant : int or str, optional
        The pollutant that leads; by default VOC.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    Uncertainty
        ``bands``, ``difference``, ``breakdown``, ``shares`` of the variance and other ``methods``, with the
        ``answer`` in words and its ``notes``.
    """
    from evapdb.analysis.measure import breakdown_of
    from evapdb.analysis.uncertainty.bands import read_uncertainty
    from evapdb.analysis.uncertainty.distributions import read_quantities
    from evapdb.analysis.uncertainty.study import draw_runs

    if a is None and b is not None:
        raise EvapdbError("Name both runs, as in `uncertainty 1 2`.")
    columns = breakdown_of(comma_separated(by))
    with (
        open_workers(workers, scheduler, progress, "draws") as pool,
        open_database(db, write=True) as con,
    ):
        runs = [inventory_run(con, run_id) for run_id in ([a] if b is None else [a, b])]
        shown = main_pollutant(runs, one_pollutant(pollutant))
        quantities = read_quantities(con, runs, listed(scenario), listed(only))
        draw_runs(con, runs, quantities, draws, seed, columns, pool, pool.progress)
        result = read_uncertainty(con, runs[-1], shown, None if b is None else runs[0].id)
    assert result is not None
    return result


def high_emitters(
    run: int | None = None,
    *,
    repaired: float | str = 0.5,
    pollutant: int | str | None = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> "HighEmitters":
    """Find the emissions of a run's leaking vehicles, and what repairs would save.

    Parameters
    ----------
    run : int, optional
        The run; by default the latest.
    repaired : float or str, optional
        The share of leaks that are found and repaired, such as ``0.3`` or ``"30%"``.
    pollutant : int or str, optional
        The pollutant that leads; by default VOC.
    workers : int, optional
        The number of processes. None uses as many as suit the work. With more than one, a script must keep its code
        under ``if __name__ == "__main__":``.
    scheduler : str, optional
        The address of a Dask cluster to compute on.
    progress : callable or bool, optional
        True shows a bar, and False none. A function is called with the work done and its total. By default a
        notebook shows a bar.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    HighEmitters
        ``leaks`` by year and kind, and vapor leaks by ``sizes`` [US tons], with a ``title`` and ``notes``.
    """
    from evapdb.analysis.high_emitters import high_emitters_of

    with open_workers(workers, scheduler, progress) as pool, open_database(db) as con:
        chosen = inventory_run(con, run)
        shown = main_pollutant([chosen], one_pollutant(pollutant))
        return high_emitters_of(con, chosen, shown, parse_share("--repaired", repaired), pool)
