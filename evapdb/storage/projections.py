"""What each projected scenario was made from, so that one whose base has since changed is not used."""

from collections.abc import Iterable, Sequence

from evapdb.errors import EvapdbError
from evapdb.sqltext import Connection, execute, insert_row, integers, literal, literals, scalar, sql_template
from evapdb.storage.catalog import Catalog, TableSpec, read_catalog
from evapdb.storage.edits import row_checksum
from evapdb.storage.layers import BUILT_IN, IMPORTED, Layer, lineage
from evapdb.text import listing, shell_word

#: How the origin of a projected row begins. The base year follows.
PROJECTED = "projected from "
#: It holds what the fleet of its own year burned, so a projection leaves it behind.
NOT_CARRIED = "energyConsumption"
#: Beside its base, a projection reads these tables of the defaults: the nation's trends, and its sales.
_NATIONAL = ("sourceTypeYear", "sourceTypeAgeDistribution", "HPMSVtypeYear")
_SALES = ("avft", "sampleVehiclePopulation")


def _checksum(con: Connection, conditions: Iterable[tuple[TableSpec, str]]) -> str:
    """Of the rows of each table that meet its condition."""
    rows = " UNION ALL ".join(
        f"SELECT {row_checksum(spec.types)} AS mark FROM inputs.{spec.name} WHERE {where}" for spec, where in conditions
    )
    return str(scalar(con, f"SELECT sum(mark) FROM ({rows})"))


def _base_checksum(con: Connection, catalog: Catalog, name: str, years: Sequence[int], *, has_sales: bool) -> str:
    under = [layer.name for layer in lineage(con, [name], "scenario")[:-1]]
    conditions = []
    for spec in catalog.values():
        layers = [*under, *((BUILT_IN, IMPORTED) if spec.name in (*_NATIONAL, *_SALES) else ())]
        if spec.year_column and spec.is_read_by_runs:
            conditions.append((spec, f"layer IN {literals(layers)} AND {spec.year_column} IN {integers(years)}"))
        elif has_sales and spec.name in _SALES:
            conditions.append((spec, f"layer IN {literals(layers)}"))
    scales = scalar(con, f"SELECT string_agg(scale, ' ' ORDER BY layer) FROM layer WHERE layer IN {literals(under)}")
    return f"{_checksum(con, conditions)} {scales or ''}".strip()


def _projected_rows(name: str) -> str:
    return f"layer = {literal(name)} AND starts_with(origin, '{PROJECTED}')"


def _own_checksum(con: Connection, catalog: Catalog, name: str) -> str:
    return _checksum(con, ((spec, _projected_rows(name)) for spec in catalog.values() if spec.is_read_by_runs))


def _has_sales(arguments: Sequence[str] | None) -> bool:
    return arguments is None or "--electric" in arguments


def record_projection(con: Connection, name: str, years: Sequence[int], arguments: Sequence[str] | None) -> None:
    """``years`` begin with the base year, and ``arguments`` are those that would make the projection again."""
    catalog = read_catalog(con)
    row = {
        "layer": name,
        "yearIDs": list(years),
        "arguments": arguments,
        "baseChecksum": _base_checksum(con, catalog, name, years, has_sales=_has_sales(arguments)),
        "ownChecksum": _own_checksum(con, catalog, name),
    }
    insert_row(con, "projection", row)


def record_older_projections(con: Connection) -> list[str]:
    """In an upgrade: an older file did not record the sources of its projections. Returns what to tell its owner."""
    query = sql_template("storage/projected_years", year_start=len(PROJECTED) + 1, projected=PROJECTED)
    older = con.execute(query).fetchall()
    for name, base_year, years in older:
        record_projection(con, name, [base_year, *sorted(years)], None)
    if not older:
        return []
    return [
        f"The projections ({listing(name for name, *_ in older)}) are taken to be up to date. If a base was changed "
        "after its projection was made, project it again."
    ]


def projected_years(con: Connection) -> dict[str, list[int]]:
    """By projected scenario: its base year, and then the years that it was carried to."""
    return dict(con.execute("SELECT layer, yearIDs FROM projection").fetchall())


def clear_projection(con: Connection, name: str) -> bool:
    """Delete the rows that were projected, so that they can be made again. False if the scenario is no projection."""
    catalog, checksum = read_catalog(con), scalar(con, "SELECT ownChecksum FROM projection WHERE layer = ?", name)
    if checksum is None:
        return False
    if checksum != _own_checksum(con, catalog, name):
        raise EvapdbError(
            f"The projected rows of {name!r} have been edited or replaced, and projecting it again would undo that. "
            "Choose another name, or delete it first with `evapdb scenario delete`."
        )
    for spec in catalog.values():
        con.execute(f"DELETE FROM inputs.{spec.name} WHERE {_projected_rows(name)}")
    for table in ("projection", "projectionAssumption"):
        execute(con, f"DELETE FROM {table} WHERE layer = ?", name)
    return True


def refuse_outdated_projections(con: Connection, layers: Sequence[Layer]) -> None:
    query = f"FROM projection JOIN layer USING (layer) WHERE layer IN {literals(layer.name for layer in layers)}"
    cursor = con.execute(f"SELECT layer, parent, yearIDs, arguments, baseChecksum {query}")
    projections = {name: facts for name, *facts in cursor.fetchall()}
    for name in (layer.name for layer in layers if layer.name in projections):
        base, years, arguments, checksum = projections[name]
        if checksum == _base_checksum(con, read_catalog(con), name, years, has_sales=_has_sales(arguments)):
            continue
        known = arguments or ["--from-year", str(years[0]), "--year", ",".join(map(str, years[1:]))]
        command = " ".join(map(shell_word, ["evapdb", "scenario", "project", base or BUILT_IN, name, *known]))
        rates = "" if arguments else ", with any rates of growth and sales that it had"
        raise EvapdbError(
            f"The projection {name!r} is out of date: {repr(base) + ' or ' if base else ''}the nation's defaults "
            f"changed after it was made. Make it again{rates}:\n  {command}"
        )
