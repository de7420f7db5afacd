"""Getting tables, studies and runs for MOVES out."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from evapdb.database.opening import Db, open_database
from evapdb.errors import EvapdbError
from evapdb.files import INSTRUCTIONS
from evapdb.keywords import listed, one_county, one_pollutant, season_months
from evapdb.request import DEFAULT_FILE, Ids, StrPath, Words


def _refuse(kind: str, given: Mapping[str, object]) -> None:
    if flags := [f"--{name}" for name, value in given.items() if value]:
        raise EvapdbError(f"{flags[0]} does not go with {kind}. Leave one of them out.")


def _export_queries(theirs: Sequence[str], target: Path, format: str | None, db: Db) -> dict[str, int]:
    from evapdb.exports.files import format_of, write_tables
    from evapdb.storage.queries import confine, run_query

    is_parquet = format_of(target, format) == "parquet"
    if is_parquet:  # DuckDB writes this itself, so the queries must first show that they write nothing
        with open_database(db) as con:
            for each in confine(con, theirs)[0]:
                run_query(con, each).fetchnumpy()
    with open_database(db) as con:
        queries, inputs = confine(con, theirs, may_use_scratch=is_parquet)
        named = {f"query{number}" if number > 1 else "query": each for number, each in enumerate(queries, 1)}
        return write_tables(con, named, target, format, inputs=inputs)


def _export_study(
    target: Path, run_ids: Sequence[int | None], area: str | None, season: Sequence[int], pollutant: int | None, db: Db
) -> dict[str, int]:
    from evapdb.analysis.answers import studies_of
    from evapdb.exports.workbook.sheets import write_study
    from evapdb.storage.runs import inventory_run

    if target.suffix.lower() != ".xlsx":
        raise EvapdbError(f"A study is a workbook. End the name {target} in .xlsx.")
    with open_database(db) as con:
        runs = [inventory_run(con, each) for each in run_ids]
        return write_study(studies_of(con, runs, area, season, pollutant), target)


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
    db: Db = DEFAULT_FILE,
) -> dict[str, int]:
    """Write tables, a scenario, queries or a template to a file or folder. Returns the rows of each table.

    With ``study``, it writes the workbook of a run, by default the latest, which can be set ``against`` another.
    With ``for_moves``, it writes a folder with what MOVES needs to repeat the run. ``fuel_region`` is MOVES's region
    of the county, or ``"COUNTY=REGION"`` for each, if neither EPA's database nor the run's tables give it.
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
        return _export_study(target, run_ids, area, season_months(season), one_pollutant(pollutant), db)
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
