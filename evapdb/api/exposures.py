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
    """Screen toxics for tons, exposure and cancer risk, as EPA's 1999 study did.

    Parameters
    ----------
    run : int, optional
        A run that has toxics.
    study_area : str, optional
        In place of a run: one of the study's own areas, such as ``"CH"``, or ``"NATION"``.
    scenario : str or list of str, optional
        Scenarios that hold exhaust rates, counties or unit risks.
    year : int, optional
        The year, which is needed if there are several, or with ``study_area``.
    control : int, optional
        The study's control scenario, from 0 to 9.
    lifetime : float, optional
        The length of a life, in place of the 70 in the table ``unitRisk`` [years].
    study_exhaust : bool, optional
        Add the study's exhaust to a run whose scenarios have no exhaust rates.
    db : path, Database or DuckDB connection, optional
        The database; by default the file ``evap.duckdb``.

    Returns
    -------
    Assessment
        The stored assessment: its ``tons``, ``exposure``, ``risk`` and ``inputs``.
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
