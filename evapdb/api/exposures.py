"""Screening toxics for exposure and risk."""

import json
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import pass_on
from evapdb.keywords import listed
from evapdb.request import DEFAULT_FILE, Words
from evapdb.sqltext import execute

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Assessment:
    """A screening estimate. The frames are its rows of ``toxicTons``, ``annualExposure`` and ``cancerRisk``."""

    id: int
    label: str
    tons: "DataFrame"
    exposure: "DataFrame"
    risk: "DataFrame"
    inputs: "dict[str, DataFrame]" = field(default_factory=dict, repr=False)  #: the rows that it used, by table


def exposure(
    run: int | None = None,
    *,
    study_area: str | None = None,
    scenario: Words = (),
    year: int | None = None,
    control: int = 0,
    lifetime: float | None = None,
    study_exhaust: bool = True,
    db: Db = DEFAULT_FILE,
) -> Assessment:
    """Tons, exposure and risk from a run's toxics, or in the 1999 study's own case for a ``study_area``.

    A run gets the exhaust rates in the scenarios, or if they have none, the ``study_exhaust`` of its areas.
    """
    import pandas as pd

    from evapdb.tools.exposures.assess import Question, assess

    with open_database(db, write=True, create=study_area is not None) as con:
        asked = Question(run, study_area, listed(scenario), year, control, lifetime, study_exhaust)
        number, warnings = assess(con, asked)
        label, tons, exposed, risk = (
            con.execute(f"FROM {name} WHERE assessmentID = {number} ORDER BY ALL").df()
            for name in ("assessment", "toxicTons", "annualExposure", "cancerRisk")
        )
        query = "SELECT inputName, list(inputRow ORDER BY rowid) FROM assessmentInput WHERE assessmentID = ? GROUP BY 1"
        kept = sorted(execute(con, query, number).fetchall())
    pass_on(warnings)
    inputs = {name: pd.DataFrame(map(json.loads, rows)) for name, rows in kept}
    return Assessment(number, label["label"][0], tons, exposed, risk, inputs)
