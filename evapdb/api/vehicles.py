"""Questions about one vehicle, with no county."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.dates import parse_dates
from evapdb.errors import EvapdbError, warn
from evapdb.ids import WEEKDAY, Pollutant, Process
from evapdb.keywords import change_texts, date_spans, parse_ids, parse_share, some_counties
from evapdb.request import DEFAULT_FILE, Changes, Dates, Ids, Request, StrPath
from evapdb.storage.loaded_files import loaded_files

if TYPE_CHECKING:
    from pandas import DataFrame

    from evapdb.analysis.vehicle.hours import VehicleHours
    from evapdb.readers.frames import Source


def vehicle(
    *,
    model_year: int,
    low: float,
    high: float,
    rvp: float,
    year: int | None = None,
    source_type: int = 21,
    ethanol: float = 10,
    altitude: float = 0,
    miles: float = 30,
    day: Ids = "weekday",
    method: str = "moves5",
    set: Changes = (),
    db: Db = DEFAULT_FILE,
) -> "DataFrame":
    """Calculate one gasoline vehicle's emissions on an average day, with no county.

    Parameters
    ----------
    model_year : int
        The vehicle's model year.
    low, high : float
        The day's lowest and highest temperature [°F].
    rvp : float
        Reid vapor pressure of its gasoline [psi].
    year : int, optional
        The calendar year; by default this one.
    source_type : int, optional
        MOVES's ``sourceTypeID``; by default a passenger car.
    ethanol : float, optional
        Ethanol in its gasoline [vol %].
    altitude : float, optional
        Altitude of the place [ft].
    miles : float, optional
        How far it is driven in the day [mi]. The default is an assumption.
    day : int, str or list, optional
        The type of day.
    method : str, optional
        The method, such as ``"moves5"`` or ``"moves2014"``.
    set : str, dict or list, optional
        Changes, such as ``"im=on"``.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    pandas.DataFrame
        Emissions by day type, pollutant and process [g a day].
    """
    from evapdb.analysis.vehicle.mean_day import Vehicle, grams_per_day

    given = Vehicle(model_year, year or date.today().year, rvp, ethanol, altitude, low, high, miles)
    days = tuple(sorted({*parse_ids("day", day)}))
    request = Request(source_types=(source_type,), days=days, method=method, changes=tuple(change_texts(set)))
    with open_database(db, create=True) as con:
        return grams_per_day(con, given, request)


def vehicle_by_hour(
    *,
    model_year: int,
    rvp: float,
    weather: "Source | None" = None,
    cycle: str | None = None,
    low: float | None = None,
    high: float | None = None,
    days: int | None = None,
    trips: "Source | None" = None,
    tank: float | None = None,
    fill: float | str | None = None,
    canister: float | None = None,
    leak: bool = False,
    chart: StrPath | None = None,
    year: int | None = None,
    source_type: int = 21,
    ethanol: float = 10,
    altitude: float = 0,
    method: str = "moves2014",
    dates: Dates | None = None,
    repair: str | None = None,
    county: int | str | None = None,
    time_zone: str | None = None,
    temperature_units: str | None = None,
    station: str | None = None,
    db: Db = DEFAULT_FILE,
) -> "VehicleHours":
    """Follow one gasoline vehicle's tank and canister through time.

    Parameters
    ----------
    model_year : int
        The vehicle's model year.
    rvp : float
        Reid vapor pressure of its gasoline [psi].
    weather : path or DataFrame, optional
        A record of weather. Give this, or ``cycle``, or ``low`` and ``high``.
    cycle : str, optional
        A test cycle: ``"diurnal"``, from 72 to 96 °F.
    low, high : float, optional
        The lowest and highest temperature of every day [°F].
    days : int, optional
        How many days to follow; by default all the weather's, or 3.
    trips : path or DataFrame, optional
        A log with each trip's start and end, and perhaps its day and fill. By default the vehicle is parked.
    tank : float, optional
        Size of the tank [gal]. By default it is the model year's, as are the next two.
    fill : float or str, optional
        How full the tank is, such as ``0.4`` or ``"40%"``.
    canister : float, optional
        Capacity of the canister [g].
    leak : bool, optional
        The vehicle has a vapor leak.
    chart : path, optional
        An HTML file to draw the hours in.
    year : int, optional
        The calendar year; by default the weather's, or this one.
    source_type : int, optional
        MOVES's ``sourceTypeID``; by default a passenger car.
    ethanol : float, optional
        Ethanol in its gasoline [vol %].
    altitude : float, optional
        Altitude of the place [ft].
    method : str, optional
        The method, such as ``"moves5"`` or ``"moves2014"``.
    dates : str, date or list, optional
        The dates of the weather to use; by default all.
    repair : str, optional
        ``"fill-weather"`` fills long gaps in the weather.
    county : int or str, optional
        The county whose time zone the weather is put in.
    time_zone : str, optional
        The clock of weather that names none, such as ``"America/Chicago"`` or ``"UTC-6"``.
    temperature_units : str, optional
        The unit of weather that names none: F, C, K or tenths-C.
    station : str, optional
        The station, in a file of weather that has several.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    VehicleHours
        Its ``hours`` and ``days`` [g], the ``breakthrough_day`` of its canister, and the ``answer`` in words.
    """
    from evapdb.analysis.vehicle import weather as vehicle_weather
    from evapdb.analysis.vehicle.hours import Hardware, follow_vehicle
    from evapdb.analysis.vehicle.mean_day import Vehicle, refuse_outside, vehicle_model
    from evapdb.exports.report.vehicle import vehicle_html
    from evapdb.files import replacing
    from evapdb.readers.vehicle_log import Log, read_log
    from evapdb.readers.weather.one_file import read_weather

    if (weather is not None) + (cycle is not None) + (low is not None) != 1 or (low is None) != (high is None):
        raise EvapdbError("Give the vehicle one kind of weather: --weather FILE, --cycle diurnal, or --low and --high.")
    if weather is None and any((dates, repair, county, time_zone, temperature_units, station)):
        warn("--dates and the flags that say how a file is read do nothing without --weather.")
    if repair not in (None, "fill-weather"):
        raise EvapdbError(f"--repair cannot be {repair!r} here. The one repair of weather is fill-weather.")
    if chart is not None and Path(chart).suffix.lower() not in (".html", ".htm"):
        raise EvapdbError(f"The chart is a web page, so {chart} must end in .html.")
    refuse_outside({"--days": (days, 1, vehicle_weather.MAX_DAYS)})
    hardware = Hardware(tank, None if fill is None else parse_share("--fill", fill), canister, leak)
    with open_database(db, create=True) as con:
        if weather is not None:
            record, hours = read_weather(con, weather, some_counties(county), time_zone, temperature_units, station)
            wanted = parse_dates(date_spans(dates or ()))
            air = vehicle_weather.days_of_record(record, hours, wanted, days, repair=bool(repair))
            year = year or (air.first_date.year if air.first_date and not record.is_typical_year else None)
        elif low is not None and high is not None:
            air = vehicle_weather.days_of_range(low, high, days)
        else:
            air = vehicle_weather.days_of_cycle(str(cycle), days)
        log = Log() if trips is None else read_log(con, trips, len(air.air_f), air.first_date)
        given = Vehicle(model_year, year or date.today().year, rvp, ethanol, altitude)
        request = Request(
            source_types=(source_type,),
            days=(WEEKDAY,),
            method=method,
            processes=(Process.PERMEATION, Process.VENTING),
            pollutants=(Pollutant.THC,),
        )
        who = f"Source type {source_type} of {model_year}, in {given.year}, on {rvp:g} psi fuel"
        result = follow_vehicle(vehicle_model(con, given, request), who, hardware, air, log)
        if chart is not None:
            with replacing(loaded_files(con)) as spare_for:
                spare_for(Path(chart)).write_text(vehicle_html(result), encoding="utf-8")
    return result
