"""Writing a run's folder for MOVES: all of it, or nothing."""

import hashlib
import html
import io
import json
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from string import Template

import numpy as np

from evapdb.analysis.origins import files_behind, screening_labels
from evapdb.analysis.summary import title
from evapdb.arrays import group_ids
from evapdb.errors import EvapdbError, warn
from evapdb.exports.moves.county import CountyYear, county_year
from evapdb.exports.moves.limits import GALLONS_TABLES, expected_differences
from evapdb.exports.moves.regions import FuelRegions
from evapdb.exports.moves.xml import (
    Documents,
    ant_file,
    database_name,
    gives_gallons,
    is_generic,
    outputs_by_runspec,
    read_names,
    wider_selection,
)
from evapdb.exports.tables import places_chosen
from evapdb.files import COMMON_FOLDER, replacing
from evapdb.ids import REFUELING_PROCESSES, Pollutant, state_of, zone_of
from evapdb.inputs.saved import SavedInputs
from evapdb.rows import Rows, stack
from evapdb.sqltext import Connection
from evapdb.storage.catalog import TableSpec, read_catalog
from evapdb.storage.edits import EDITED
from evapdb.storage.loaded_files import loaded_files
from evapdb.storage.runs import Run, latest_run_id, read_run
from evapdb.text import listing, spans, write_csv
from evapdb.version import __version__

#: The generic importer can take these whole. Of other tables, MOVES has columns or rows that evapdb does not keep.
_WHOLE_TABLES = ("county", "countyYear", "regionCounty", "zone", "zoneRoadType")


def _as_csv(spec: TableSpec, rows: Rows, county: int) -> str:
    """A table with no column for the county gets FIPS, which MOVES passes over and evapdb reads."""
    of_place = {"countyID": county, "zoneID": zone_of(county), "stateID": state_of(county)}
    columns: dict[str, list[object]] = {}
    for column in (column for column in spec.columns if column.name != "rvpWaiver"):  # which is evapdb's own
        values = rows[column.name].tolist() if column.is_saved else [of_place[column.name]] * len(rows)
        columns[column.name] = [
            None if value != value else int(value) if column.is_whole else value for value in values
        ]
    if not spec.county_column:
        columns["FIPS"] = [county] * len(rows)
    text = io.StringIO()
    write_csv(text, list(columns), zip(*columns.values(), strict=True))
    return text.getvalue()


def _of_all_years(spec: TableSpec, parts: Sequence[Rows]) -> Rows:
    rows = Rows(stack(part.columns for part in parts))
    keys = [np.unique(rows[name], return_inverse=True)[1] for name in spec.keys if name in rows]
    return rows.take(group_ids(*keys, np.zeros(len(rows), dtype=int))[0])


class _Folder:
    def __init__(self, con: Connection, run: Run, root: Path, spare_for: Callable[[Path], Path]) -> None:
        self.con, self.run, self.root, self.spare_for = con, run, root, spare_for
        self.catalog, self.names, self.outputs = read_catalog(con), read_names(con), outputs_by_runspec(run)
        self.checksums: dict[str, str] = {}
        self.counts: dict[str, int] = {}
        self.warnings: list[str] = []
        self.runspecs: dict[Path, Sequence[str]] = {}  #: by folder

    def write(self, path: Path, text: str) -> None:
        """``path`` is within the folder."""
        self.spare_for(self.root / path).write_bytes(content := text.encode())
        self.checksums[path.as_posix()] = hashlib.sha256(content).hexdigest()

    def _write_table(self, folder: Path, table: str, rows: Rows, county: int) -> Path:
        path = folder / f"{table}.csv"
        self.write(path, _as_csv(self.catalog[table], rows, county))
        self.counts[path.with_suffix("").as_posix()] = len(rows)
        return self.root.absolute() / path

    def _write_documents(self, folder: Path, place: CountyYear, tables: dict[str, Path]) -> None:
        run, database = replace(self.run, months=place.months), database_name(self.run)
        documents = Documents(run, self.names, place.county, place.year, place.is_national, database)
        for name, outputs in self.outputs.items():
            self.write(folder / name, documents.runspec(outputs))
        self.runspecs[folder] = list(self.outputs)
        every = sorted({pair for outputs in self.outputs.values() for pair in outputs})
        tables = {table: path for table, path in tables.items() if table not in GALLONS_TABLES}
        self.write(folder / "importer.xml", documents.importer(every, tables))
        generic = list(filter(is_generic, tables))
        if partial := [table for table in generic if table not in _WHOLE_TABLES]:
            self.warnings.append(
                f"The run has its own {listing(partial)}. MOVES lays such a table over its own row by row, and may "
                "want columns that evapdb does not keep. Check it against the template of MOVES's generic importer."
            )

    def write_county(self, places: Sequence[CountyYear], *, is_alone: bool) -> None:
        """A county's years share the tables that name no year."""
        county = places[0].county
        home = Path() if is_alone else Path(f"{county:05d}")
        shared: dict[str, Path] = {}
        for table in sorted({table for place in places for table in place.tables}):
            spec = self.catalog[table]
            if not {"yearID", "fuelYearID"} & set(spec.names):
                rows = _of_all_years(spec, [place.tables[table] for place in places if table in place.tables])
                shared[table] = self._write_table(home if is_alone else home / COMMON_FOLDER, table, rows, county)
        for place in places:
            folder = home if is_alone else home / str(place.year)
            tables = {
                table: shared.get(table) or self._write_table(folder, table, rows, county)
                for table, rows in sorted(place.tables.items())
            }
            self._write_documents(folder, place, tables)
            self.warnings += place.warnings


def _of_selection(run: Run) -> Iterator[str]:
    for column, values in wider_selection(run).items():
        yield f"MOVES cannot select as narrowly as the run did. Keep only its rows with {column} {spans(values, 99)}."
    if any(gives_gallons(run, outputs) for outputs in outputs_by_runspec(run).values()):
        yield (
            "MOVES works out its own gallons, so its refueling will differ unless the run has them. To use them, give "
            "MOVES's results to `evapdb load` with a --scenario, and run again with that scenario too."
        )
    elif run.selection.wants(*REFUELING_PROCESSES):
        yield (
            "MOVES works out its own gallons, so its refueling will differ. To get gallons that `evapdb load` takes, "
            "export an inventory of fewer months or source types."
        )
    if Pollutant.MTBE in run.pollutants:
        yield "MOVES5 has no MTBE, so that is left out."
    if run.geography != "county" or run.area:
        yield "MOVES gives whole counties, one at a time. Add them up yourself, by their shares if they have any."


def _refuse_other_files(root: Path, written: Sequence[str]) -> None:
    """A file that an earlier export left would be taken for one of this run's."""
    there = (path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file() and path.name[0] != ".")
    if others := sorted(set(there) - set(written)):
        raise EvapdbError(f"{root} holds other files, such as {others[0]}. Nothing was written. Give a new folder.")


def _as_markdown(text: str) -> str:
    """Names that users gave stay text, and make no tag, link or emphasis."""
    return re.sub(r"[\\\[\]*]", r"\\\g<0>", html.escape(text, quote=False))


def _account(con: Connection, folder: _Folder, counties: Sequence[int], years: Sequence[int]) -> list[str]:
    """Write the README and the manifest, and return the warnings."""
    run = folder.run
    messages = [*screening_labels(con, [run.id]), *expected_differences(run), *_of_selection(run), *folder.warnings]
    warnings = list(dict.fromkeys(messages))
    readme = Template(files("evapdb.exports.moves").joinpath("README.txt").read_text(encoding="utf-8"))
    runs = "\n".join(f'    ant run -Drunspec="FOLDER/{name}"' for name in folder.outputs)
    notes = "\n".join(f"- {_as_markdown(warning)}" for warning in warnings) or "Nothing."
    heading = _as_markdown(title(con, run))
    database = f"{database_name(run)}_out"
    folder.write(
        Path("README.md"), readme.substitute(run=run.id, title=heading, runs=runs, warnings=notes, database=database)
    )
    folder.write(Path("build.xml"), ant_file(folder.root.absolute(), folder.runspecs))
    manifest = {
        "exportedBy": f"evapdb {__version__}",
        "forMOVES": "5.0.0",
        "run": {"id": run.id, "name": run.name, "version": run.version, "inputFingerprint": run.fingerprint},
        "defaultDatabase": run.default_database,
        **{name: getattr(run, name) for name in ("method", "scenarios", "changes", "repairs")},
        "counties": counties,
        "years": years,
        "warnings": warnings,
        "sha256": dict(sorted(folder.checksums.items())),
    }
    folder.write(Path("manifest.json"), json.dumps(manifest, indent=2) + "\n")
    return warnings


def write_for_moves(
    con: Connection, run_id: int | None, county: int | None, year: int | None, root: Path, fuel_regions: Sequence[str]
) -> dict[str, int]:
    """Returns the rows of each table, by its path in the folder."""
    run = read_run(con, run_id or latest_run_id(con))
    if run.lookup_temperatures is not None:
        raise EvapdbError(
            f"Run {run.id} is a lookup, whose weather MOVES cannot take as one run. Export an ordinary run."
        )
    if root.is_file() or root.suffix.lower() in (".csv", ".xlsx", ".zip", ".mrs", ".xml"):
        raise EvapdbError(f"--for-moves writes a folder, and {root} is the name of a file. Choose another name.")
    counties, years = places_chosen(run, county, year)
    saved, regions = SavedInputs(con, run), FuelRegions(con, fuel_regions, counties)
    edited = {table for (table, _), origins in files_behind(con, run).items() if EDITED in origins}
    with replacing(loaded_files(con), folder=root) as spare_for:
        folder = _Folder(con, run, root, spare_for)
        for county_id in counties:
            places = [county_year(saved, folder.catalog, county_id, when, edited, regions) for when in years]
            folder.write_county(places, is_alone=len(counties) == len(years) == 1)
        warnings = _account(con, folder, counties, years)
        _refuse_other_files(root, list(folder.checksums))
    warn(*warnings)
    return folder.counts
