"""How sure a run is, and how much of it comes from leaks."""

from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError
from evapdb.keywords import comma_separated, listed, one_pollutant, parse_share
from evapdb.progress import Progress, reporting
from evapdb.request import DEFAULT_FILE, Words
from evapdb.runs.workers import Workers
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
    """Draw the uncertain inputs of run ``a``, by default the latest; and with ``b``, give the band of B less A.

    ``scenario`` has more rows of ``inputDistribution``. ``only`` keeps the quantities whose name or change it matches.
    """
    from evapdb.analysis.measure import breakdown_of
    from evapdb.analysis.uncertainty.bands import read_uncertainty
    from evapdb.analysis.uncertainty.distributions import read_quantities
    from evapdb.analysis.uncertainty.study import draw_runs

    if a is None and b is not None:
        raise EvapdbError("Name both runs, as in `uncertainty 1 2`.")
    columns = breakdown_of(comma_separated(by))
    with (
        reporting(progress, "draws") as report,
        Workers(workers, scheduler) as pool,
        open_database(db, write=True) as con,
    ):
        runs = [inventory_run(con, each) for each in ([a] if b is None else [a, b])]
        shown = main_pollutant(runs, one_pollutant(pollutant))
        quantities = read_quantities(con, runs, listed(scenario), listed(only))
        draw_runs(con, runs, quantities, draws, seed, columns, pool, report)
        found = read_uncertainty(con, runs[-1], shown, None if b is None else runs[0].id)
    assert found is not None
    return found


def high_emitters(
    run: int | None = None, *, repaired: float | str = 0.5, pollutant: int | str | None = None, db: Db = DEFAULT_FILE
) -> "HighEmitters":
    """The tons from the leaking vehicles of a run, by default the latest, and those saved if some are ``repaired``."""
    from evapdb.analysis.high_emitters import high_emitters_of

    with open_database(db) as con:
        chosen = inventory_run(con, run)
        return high_emitters_of(
            con, chosen, main_pollutant([chosen], one_pollutant(pollutant)), parse_share("--repaired", repaired)
        )
