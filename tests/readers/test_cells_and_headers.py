"""What a cell or a heading means is kept, or the file is refused."""

import zipfile

import openpyxl
import pytest
import xlwt
from helpers import command, refusal, save, try_load, value
from hypothesis import given
from hypothesis import strategies as st

import evapdb
from evapdb.readers.cell_marks import meaning_of_format
from evapdb.units import RISE, conversion

POPULATION = ["yearID", "sourceTypeID", "sourceTypePopulation"]
VEHICLES = "SELECT sourceTypeID, sourceTypePopulation FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY 1"
WEATHER = "SELECT min(temperature), max(temperature) FROM inputs.zoneMonthHour WHERE layer = 's'"
PROGRAM = "polProcessID countyID yearID sourceTypeID fuelTypeID IMProgramID inspectFreq testStandardsID begModelYearID endModelYearID useIMyn complianceFactor"
SHARES = """SELECT complianceFactor FROM inputs.imCoverage WHERE layer = 's'
    UNION ALL SELECT refuelingVaporProgramAdjust FROM inputs.countyYear WHERE layer = 's'"""
PERCENT_SHEETS = {
    "imCoverage": [PROGRAM.split(), [112, 4013, 2011, 21, 1, 1, 1, 43, 1996, 2008, "Y", 0.9]],
    "countyYear": [
        ["countyID", "yearID", "refuelingSpillProgramAdjust", "refuelingVaporProgramAdjust"],
        [4013, 2011, 0, 0.9],
    ],
}


def workbook(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    edit(book)
    book.save("book.xlsx")
    return "book.xlsx"


@pytest.mark.parametrize(
    ("amount", "unit", "own", "expected"),
    [
        (100, "°C", "°F", 212),
        (-40, "deg C", "°F", -40),
        (273.15, "K", "°F", 32),
        (10, "℃", RISE, 18),
        (1.609344, "km", "mi/year", 1),
        (2, "million miles per year", "mi/year", 2e6),
        (3, "thousands", "vehicles", 3000),
        (100, "km/h", "mph", 62.1371192),
        (60, "kPa", "psi", 8.70226426),
        (1013.25, "hPa", "inHg", 29.9212524),
        (50, "litres", "gal", 13.2086026),
        (1, "g/L", "g/gal", 3.785411784),
        (10, "L/100 km", "mi/gal", 23.5214583),
        (1, "kg", "lb", 2.20462262),
        (1609.344, "m", "ft", 5280),
        (7, "%", "fraction", 0.07),
        (0.1, "fraction", "vol %", 10),
        (10, "%", "vol %", 10),
    ],
)
def test_conversions(amount, unit, own, expected):
    assert conversion(unit, own)(amount) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("unit", "own"),
    [("M", "mi/year"), ("K", "mi/year"), ("mi/day", "mi/year"), ("wt %", "vol %"), ("tons", "lb"), ("1/°C", "1/°F"), ("g", "g/h"), ("%", "psi"), ("thousands", "°F")],
)  # fmt: skip
def test_what_is_another_kind_of_quantity_has_no_conversion(unit, own):
    assert conversion(unit, own) is None


@given(
    st.floats(1e-3, 1e9),
    st.sampled_from([("km", "mi"), ("kPa", "psi"), ("hPa", "inHg"), ("g/L", "lb/gal"), ("%", "ratio")]),
)
def test_there_and_back(amount, units):
    assert conversion(*units[::-1])(conversion(*units)(amount)) == pytest.approx(amount, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "monthID,low (°C),high [C]\n5,20,35",
        "monthID,low °C,highCelsius\n5,20,35",
        "monthID;tmin_K;tmax_K\n5;293,15;308,15",
        "monthID,low,high\n,°C,°C\n5,20,35",
        ",Temperature (°C),\nmonthID,low,high\n5,20,35",
        "monthID,Temperature (°C),\n,low,high\n5,20,35",
        "monthID,low,high\n5,20 °C,35 °C",
    ],
)
def test_a_unit_is_found_wherever_it_is_written(memory, folder, text):
    (found,), said = try_load(memory, save("weather.csv", text), WEATHER)
    assert found == pytest.approx((68, 95))
    assert "to °F" in said
    assert "Ignored" not in said


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("yearID,sourceTypeID,VMT (furlongs)\n2011,21,5", "column VMT (furlongs): evapdb cannot turn 'furlongs'"),
        ("yearID,sourceTypeID,VMT (km/day)\n2011,21,5", "this column's unit, which is mi/year"),
        (
            "yearID,sourceTypeID,VMT,units\n2011,21,5,mi\n2011,31,5,km",
            "row 3, column units: a column of units is not read",
        ),
        ("monthID,hourID (UTC),temperature\n7,1,80", "hourID cannot be given in UTC"),
        ("countyID,countyName,GPAFract\n4013,#REF!,0", "row 2, column countyName: the cell shows the error #REF!"),
        ("countyID,barometricPressure\n4013,#N/A", "the cell shows the error #N/A"),
    ],
)
def test_what_cannot_be_converted_is_refused(memory, folder, text, said):
    assert said in refusal(memory, save("a.csv", text))


def test_a_percentage_is_what_its_user_sees(memory, folder):
    def as_percent(book):
        for sheet in book:
            sheet.cell(2, sheet.max_column).number_format = "0.0%"

    assert try_load(memory, workbook(PERCENT_SHEETS, as_percent), SHARES)[0] == [(90,), (0.9,)]
    old = xlwt.Workbook()
    for name, rows in PERCENT_SHEETS.items():
        sheet = old.add_sheet(name)
        for at, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(at, column, cell, xlwt.easyxf(num_format_str="0%" if cell == 0.9 else "General"))
    old.save("old.xls")
    assert try_load(memory, "old.xls", SHARES)[0] == [(90,), (0.9,)]


def ods(*rows):
    """An OpenDocument file. Each cell is a text, or its own XML."""

    def xml(cell):
        text = f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>'
        return cell if str(cell).startswith("<") else text

    table = "".join(f"<table:table-row>{''.join(map(xml, row))}</table:table-row>" for row in rows)
    names = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text", "calcext")
    )
    with zipfile.ZipFile("a.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {names}><office:body><office:spreadsheet><table:table table:name="I">{table}</table:table></office:spreadsheet></office:body></office:document-content>',
        )
    return "a.ods"


def test_an_open_document_keeps_its_percentages_and_errors(memory, folder):
    header, (*program, _) = PERCENT_SHEETS["imCoverage"]
    percentage = '<table:table-cell office:value-type="percentage" office:value="0.9"/>'
    assert try_load(memory, ods(header, [*program, percentage]), SHARES)[0] == [(90,)]
    failed = '<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error"><text:p>#DIV/0!</text:p></table:table-cell>'
    said = refusal(memory, ods(header, [*program, failed]))
    assert "column complianceFactor: the cell shows the error #DIV/0!" in said


def test_an_open_document_keeps_its_merged_cells(memory, folder):
    merged = '<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="2011"/>'
    covered = "<table:covered-table-cell/>"
    assert try_load(memory, ods(POPULATION, [merged, 11, 5], [covered, 21, 6]), VEHICLES)[0] == [(11, 5), (21, 6)]
    said = refusal(memory, ods(POPULATION, [2011, 11, merged], [2011, 21, covered]))
    assert "row 3, column sourceTypePopulation: the cell is merged" in said


def test_a_span_that_is_too_long_hides_no_value(memory, folder):
    def year(number, span):
        return (
            f'<table:table-cell table:number-rows-spanned="{span}" office:value-type="float" office:value="{number}"/>'
        )

    blank = "<table:table-cell/>"  # the spans are as pandas writes them
    sheet = ods(
        POPULATION, [2011, 11, 1], [year(2012, 3), 11, 2], [blank, 21, 3], [year(2013, 5), 31, 4], [blank, 32, 5]
    )
    years = "SELECT yearID FROM inputs.sourceTypeYear WHERE layer = 's' ORDER BY sourceTypePopulation"
    assert try_load(memory, sheet, years)[0] == [(2011,), (2012,), (2012,), (2013,), (2013,)]


@pytest.mark.parametrize(
    ("code", "meaning"),
    [("0.0%;[Red]-0.0%", "%"), ("0.0\\%", " %"), ('0.0" °C"', " °C"), ("0000", "0000"), ('#,##0,"K"', ""), ("#,##0.00", ""), ("h:mm", "")],
)  # fmt: skip
def test_number_formats(code, meaning):
    assert meaning_of_format(code) == meaning


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ([2011, 11, "#REF!"], "row 3, column sourceTypePopulation: the cell shows the error #REF!"),
        (["=A2", "=B2+10", "=C2"], "row 3, column yearID: the formula has no saved value"),
    ],
)
def test_a_failed_or_uncalculated_formula_is_refused(memory, folder, row, said):
    assert said in refusal(memory, workbook({"Sheet": [POPULATION, [2011, 21, 7], row]}))


def test_hidden_sheets_are_named_and_hidden_rows_are_read(memory, folder):
    def hide(book):
        book["old"].sheet_state, book["new"].row_dimensions[3].hidden = "hidden", True

    sheets = {"new": [POPULATION, [2011, 11, 5], [2011, 31, 7]], "old": [POPULATION, [2011, 21, 6]]}
    found, said = try_load(memory, workbook(sheets, hide), VEHICLES)
    assert found == [(11, 5), (31, 7)]
    assert "sheet old: a hidden sheet" in said
    assert "rows 3 are hidden" in said


def test_merged_keys_serve_each_row_but_merged_quantities_are_refused(memory, folder):
    sheets = {"Sheet": [POPULATION, [2011, 11, 5], [2011, 21, 6]]}
    assert try_load(memory, workbook(sheets, lambda book: book.active.merge_cells("A2:A3")), VEHICLES)[0] == [
        (11, 5),
        (21, 6),
    ]
    said = refusal(memory, workbook(sheets, lambda book: book.active.merge_cells("C2:C3")))
    assert "row 3, column sourceTypePopulation: the cell is merged" in said


def test_a_city_abroad_runs_in_its_own_units_with_no_code(db):
    def city(name, miles, weather, pressure, rvp):
        save(f"{name}/vehicles.csv", "year,sourceType,population\n2020,21,100000")
        save(f"{name}/travel.csv", f"year,sourceType,{miles}")
        save(f"{name}/weather.csv", f"month,{weather}")
        save(f"{name}/county.csv", f"countyName,{pressure}")
        save(f"{name}/fuels.csv", f"fuelFormulationID,fuelSubtypeID,ETOHVolume,{rvp}")
        save(f"{name}/supply.csv", "year,month,fuelFormulationID,marketShare (%)\n2020,1,1,100")
        evapdb.load(name, scenario=name)
        run = evapdb.run(scenario=name, month=1, day=5, source_type=21, fuel_type=1, pollutant=1, steps=False)
        assert run.summary.startswith(f"Run {run}: Santiago (99001), January 2020")
        return value(f"SELECT sum(emissionQuant) FROM movesOutput WHERE MOVESRunID = {run}")

    metric = city(
        "si",
        "VKT\n2020,21,1609344000",
        "low (°C),high (°C)\n1,15,30",
        "pressure (hPa)\nSantiago,948.18892",
        "RVP (kPa)\n1,12,10,62.052815639",
    )
    customary = city("us", "VMT\n2020,21,1e9", "low,high\n1,59,86", "barometricPressure\nSantiago,28", "RVP\n1,12,10,9")
    assert metric == pytest.approx(customary, rel=1e-9)


def test_measurements_and_profiles_go_through_the_same_reader(db):
    save("leaks.csv", "firstAge,lastAge,leakerFraction (%),coldSoak,hotSoak,operating (kg/h)\n15,19,0.5,9.85,19,0.178")
    said = command("derive", "liquid-leaks", "leaks.csv")
    assert "0.89" in said
    assert "converted from kg/h to g/h" in said
    run = evapdb.lookup(
        [70], save("days.csv", "low (C),high (C)\n15,30"), source_type=11, process=12, day=5, pollutant=1
    )
    assert value("SELECT [min(temperature), max(temperature)] FROM ratePerProfile") == [59, 86]
    assert "converted from C to °F" in run.summary


def test_an_opendocument_cell_that_is_repeated_to_the_sheets_edge_is_refused(memory, folder):
    wide = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    assert "16,001 columns" in refusal(memory, ods(["yearID", "sourceTypeID", "sourceTypePopulation"], ["2011", wide]))
