"""The HTML report, in a real browser with the network off."""

import os
import shutil
from pathlib import Path

import pytest
from helpers import by_process, rows, same, save, scenario
from playwright.sync_api import sync_playwright

import evapdb

HOSTILE = "<script>window.ran = 1</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")
    path = os.environ.get("EVAPDB_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("No Chromium, Chrome or Edge is on the PATH. EVAPDB_BROWSER can name one.")
    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


def opened(browser, path):
    """The page, once every chart is drawn, having asked for no other file and logged no error."""
    page, faults = browser.new_context(offline=True).new_page(), []
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    page.goto(Path(path).resolve().as_uri())
    for chart in page.locator(".chart").all():
        chart.locator(".trace path").first.wait_for(state="attached")
    assert faults == []
    return page


def drawn(page, chart):
    return dict(
        page.evaluate(
            "id => document.getElementById(id).data.map(each => [each.name, each.orientation == 'h' ? each.x : each.y])",
            chart,
        )
    )


def figures(page, cells):
    """The numbers behind some cells, each of which shows its own to three digits."""
    exact = [float(cell.get_attribute("data-value")) for cell in page.locator(cells).all()]
    assert [float(text.replace(",", "")) for text in page.locator(cells).all_inner_texts()] == same(exact, 5e-3)
    return exact


def test_a_study_opens_with_its_answer_and_covers_the_whole_run(db, browser, tmp_path):
    rvp = "fuelFormulationID,fuelSubtypeID,RVP,ETOHVolume\n1,12,9,10\n1,12,9,10\n"
    evapdb.load(save(tmp_path / "My Documents" / "fuelFormulation.csv", rvp), scenario="fuel")
    evapdb.set_area(HOSTILE, {36087: 1, 36071: 0.4})
    selection = {
        "source_type": 21,
        "process": "11,18",
        "year": "2020,2030",
        "scenario": "fuel",
        "repair": "use-defaults",
    }
    evapdb.run(**selection, area=HOSTILE, step="year", name="Base")
    page = opened(browser, evapdb.report())
    years, summers, weekdays = (
        [
            each
            for (each,) in rows(
                f"SELECT sum({column}) FROM areaEmissions WHERE pollutantID = 87 AND season = '{season}' GROUP BY yearID ORDER BY yearID"
            )
        ]
        for column, season in (("tons", "year"), ("tonsPerWeekday", "summer"), ("tonsPerWeekday", "year"))
    )
    assert page.inner_text("h1 + p").startswith(
        f"In 2030, permeation and refueling vapor from road vehicles (only source type 21) in {HOSTILE} come to {years[1]:.3g} US tons of VOC a year"
    )
    assert figures(page, "#headline-1 td:nth-child(2)") == same(years)
    assert figures(page, "#headline-1 td:nth-child(3)") == same(summers)
    assert figures(page, "#counties-1 tr:last-child td.number") == same([*years, summers[1]])
    assert drawn(page, "trend-total-1") == {"Base": same(years)}
    for chart in ("hourly-1", "age-1", "type-1"):
        assert list(map(sum, drawn(page, chart).values())) == same(weekdays, 1e-9)
    assert sorted(page.locator("#map .name").all_text_contents()) == ["Orange", "Rockland"]
    assert "fuelFormulation.csv" in page.inner_text("body") and "Documents" not in page.inner_text("body")
    assert page.evaluate("window.ran") is None
    toolbar, legend = (page.locator(f"#hourly-1 .{part}").bounding_box() for part in ("modebar", "legend"))
    assert toolbar["y"] + toolbar["height"] < legend["y"]


def test_a_run(db, browser):
    scenario(HOSTILE, "countyYear")
    evapdb.run(scenario=["example", HOSTILE])
    page = opened(browser, evapdb.report())
    assert [each.get_attribute("id") for each in page.locator(".chart").all()] == [
        "hourly-1",
        "age-1",
        "type-1",
        "tank-1",
        "canister-1",
    ]
    assert HOSTILE in page.inner_text("h2") and HOSTILE in page.inner_text("#inputs-1")
    assert page.evaluate("window.ran") is None
    tons = [
        each
        for (each,) in rows(
            "SELECT sum(tons) FROM emissions WHERE dayID = 5 AND pollutantID = 87 GROUP BY processID ORDER BY processID"
        )
    ]
    assert figures(page, "#totals-1 td:nth-child(2)") == same([*tons, sum(tons)])
    for chart in ("hourly-1", "age-1", "type-1"):
        assert list(map(sum, drawn(page, chart).values())) == pytest.approx(tons, rel=1e-9)
    assert drawn(page, "tank-1")["parked tank"] == pytest.approx(
        [each for (each,) in rows("SELECT coldSoakTankTemperature FROM coldSoakTankTemperature ORDER BY hourID")]
    )


def test_two_runs_and_a_sweep(db, browser):
    selection = {"source_type": 21, "day": 5, "pollutant": 87}
    evapdb.sweep(["rvp-=0,0.5,1", "im=on,off"], **selection)
    evapdb.run(set=["rvp-=1", "temperature+=3"], **selection)
    page = opened(browser, evapdb.report("both.html", runs=[1, 2]))
    change = [(by_process(2, 87)[process] - grams) / 907_185 for process, grams in sorted(by_process(1, 87).items())]
    parts = drawn(page, "split")
    assert [a + b for a, b in zip(parts["weather"], parts["fuel"], strict=True)] == pytest.approx(change, abs=1e-9)
    tons = [
        each
        for (each,) in rows(
            "SELECT sum(emissionQuant) / 907185 FROM sweepOutput WHERE pointID % 2 = 0 GROUP BY pointID ORDER BY pointID"
        )
    ]
    assert drawn(page, "sweep-1")["im off"] == pytest.approx(tons)
