"""Getting tables, studies and runs for MOVES out."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError
from evapdb.files import INSTRUCTIONS
from evapdb.keywords import listed, one_county, one_pollutant, season_months
from evapdb.progress import Progress
from evapdb.request import DEFAULT_FILE, Ids, StrPath, Words
from evapdb.runs.workers import Workers, open_workers


def _refuse(kind: str, given: Mapping[str, object]) -> None:
    if flags := [f"--{name}" for name, value in given.items() if value]:
        raise EvapdbError(f"{flags[0]} does not go with {kind}. Leave one of them out.")


def _export_queries(theirs: Sequence[str], target: Path, format: str | None, db: Db) -> dict[str, int]:
    from evapdb.exports.files import format_of, write_tables
    from evapdb.storage.queries import confine, run_query

    is_parquet = format_of(target, format) == "parquet"
    if is_parquet:  # DuckDB writes this itself, so the queries must first show that they write nothing
        with open_database(db) as con:
            for statement in confine(con, theirs)[0]:
                run_query(con, statement).fetchnumpy()
    with open_database(db) as con:
        queries, inputs = confine(con, theirs, may_use_scratch=is_parquet)
        named = {f"query{number}" if number > 1 else "query": query for number, query in enumerate(queries, 1)}
        return write_tables(con, named, target, format, inputs=inputs)


def _export_study(
    target: Path,
    run_ids: Sequence[int | None],
    area: str | None,
    season: Sequence[int],
    pollutant: int | None,
    workers: Workers,
    db: Db,
) -> dict[str, int]:
    from evapdb.analysis.answers import studies_of
    from evapdb.exports.workbook.sheets import write_study
    from evapdb.storage.runs import inventory_run

    if target.suffix.lower() != ".xlsx":
        raise EvapdbError(f"A study is a workbook. End the name {target} in .xlsx.")
    with open_database(db) as con:
        runs = [inventory_run(con, run_id) for run_id in run_ids]
        return write_study(studies_of(con, runs, area, season, pollutant, workers), target)


def _export_example_runspec(target: Path) -> dict[str, int]:
    from importlib.resources import files

    from evapdb.files import replacing

    if target.suffix.lower() not in (".mrs", ".xml"):
        raise EvapdbError(f"A RunSpec's name ends in .mrs, and {target.name} does not.")
    with replacing([], is_template=True) as spare_for:
        spare_for(target).write_bytes(files("evapdb.seed_data").joinpath("example", "runspec.mrs").read_bytes())
    return {}


def export(
    path: StrPath,
    *,
    table: Words = (),
    scenario: str | None = None,
    query: Words | None = None,
    template: str | None = None,
    county: int | str | None = None,
    year: int | None = None,
    run: int | None = None,
    format: str | None = None,
    study: bool = False,
    against: int | None = None,
    area: str | None = None,
    season: Ids | None = None,
    pollutant: int | str | None = None,
    for_moves: bool = False,
    fuel_region: int | Words = (),
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | bool | None = None,
    db: Db = DEFAULT_FILE,
) -> dict[str, int]:
    """Write tables, a scenario, queries, a template, a study or a package for MOVES.

    Parameters
    ----------
    path : path
        A file, whose suffix gives its format, or a folder.
    table : str or list of str, optional
        The tables or views to write.
    scenario : str, optional
        A scenario, whose rows are written with those of the scenarios under it.
    query : str or list of str, optional
        Queries whose results are written.
    template : str, optional
        ``"blank"`` or ``"prefilled"`` for tables to fill in, or ``"runspec"`` for the example's RunSpec.
    county : int or str, optional
        Keep only this county.
    year : int, optional
        Keep only this year.
    run : int, optional
        Write this run's results, or the inputs that it used. A study or a package is by default of the latest.
    format : str, optional
        The format of the files in a folder: csv, xlsx or parquet.
    study : bool, optional
        Write the formatted workbook of a run. ``against``, ``area``, ``season`` and ``pollutant`` go with it.
    against : int, optional
        Another run, which the study sets the run against.
    area : str, optional
        An area within the run; by default the run's own, or all of it.
    season : int, str or list, optional
        The months of the average day; by default the run's own, or June to August.
    pollutant : int or str, optional
        The pollutant that leads; by default VOC.
    for_moves : bool, optional
        Write a folder with what MOVES needs to repeat the run.
    fuel_region : int or str or list of str, optional
        MOVES's fuel region of the county, or ``"COUNTY=REGION"`` for each of several, if neither EPA's database nor
        the run's tables give it.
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
    dict[str, int]
        The number of rows written, by table or sheet.
    """
    from evapdb.exports.files import write_tables
    from evapdb.exports.tables import export_queries
    from evapdb.exports.templates import instructions_query

    tables, theirs, target = listed(table), [] if query is None else listed(query), Path(path)
    county = one_county(county)
    of_tables = {"table": tables, "scenario": scenario, "query": theirs, "template": template, "format": format}
    of_study = {"against": against, "area": area, "season": season, "pollutant": pollutant}
    if (regions := list(map(str, listed(fuel_region)))) and not for_moves:
        raise EvapdbError("--fuel-region goes with --for-moves.")
    if study:
        _refuse("--study", of_tables | {"county": county, "year": year, "for-moves": for_moves})
        run_ids = [run] if against is None else [against, run]
        with open_workers(workers, scheduler, progress) as pool:
            return _export_study(target, run_ids, area, season_months(season), one_pollutant(pollutant), pool, db)
    if flags := [f"--{name}" for name, value in of_study.items() if value is not None]:
        raise EvapdbError(f"{flags[0]} goes with --study. For plain tables, export the view areaEmissions.")
    if template == "runspec":
        _refuse("--template runspec", of_tables | {"template": None, "county": county, "year": year, "run": run})
        return _export_example_runspec(target)
    if for_moves:
        from evapdb.exports.moves.folder import write_for_moves

        _refuse("--for-moves", of_tables)
        with open_database(db) as con:
            return write_for_moves(con, run, county, year, target, regions)
    if theirs and (tables or scenario or template):
        raise EvapdbError("Export either a --query, or tables. Not both at once.")
    if theirs:
        if (county, year, run) != (None, None, None):
            raise EvapdbError("--county, --year and --run do not narrow a --query. Put them in its WHERE.")
        return _export_queries(theirs, target, format, db)
    with open_database(db) as con:
        queries = export_queries(con, tables, scenario, template, county, year, run)
        if template and not tables and target.suffix.lower() == ".xlsx":
            queries = {INSTRUCTIONS: instructions_query(list(queries))} | queries
        counts = write_tables(con, queries, target, format, is_template=bool(template))
    return {name: count for name, count in counts.items() if name != INSTRUCTIONS}
