"""Reading one record of weather that is not stored."""

from collections.abc import Sequence
from functools import partial

from evapdb.files import scratch_folder
from evapdb.readers.converting import Context, the_only, zone_on_record
from evapdb.readers.frames import Source, given_tables
from evapdb.readers.sources import Sources
from evapdb.readers.text import reading
from evapdb.readers.weather import tables
from evapdb.readers.weather.hours import Hours
from evapdb.readers.weather.records import Record
from evapdb.readers.weather.temperatures import check_units
from evapdb.sqltext import Connection, sql_file


def read_weather(
    con: Connection,
    source: Source,
    counties: Sequence[int],
    time_zone: str | None,
    units: str | None,
    station: str | None,
) -> tuple[Record, Hours]:
    """Times that name no clock are taken as they are, unless there is a ``time_zone``."""
    check_units(units)
    (given,) = given_tables(source)
    con.execute(sql_file("load/numbers"))
    with scratch_folder() as folder:
        zones = partial(zone_on_record, con, None)
        context = Context(con, None, time_zone, zones, units, station, counties, any_clock_will_do=True)
        sources, records = Sources(folder, tables.VOCABULARY, lambda _: False), []
        for sheet in sources.of(given):
            with reading(sheet.origin):
                records += tables.station_records(sheet, context) or tables.plain_records(sheet, context) or []
        several, none = "several records of weather. Give one", "no weather. Give it columns of time and temperature"
        record = the_only(records, sources.errors, given.origin, several=several, none=none)
        (hours,) = tables.hours_of(record, context, [*counties, None][:1])
    return record, hours
