"""Screening toxics for exposure and risk."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from evapdb.database.opening import Db, open_database
from evapdb.errors import pass_on
from evapdb.keywords import listed
from evapdb.request import DEFAULT_FILE, Words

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


def exposure(
    run: int | None = None,
    *,
    scenario: Words = (),
    year: int | None = None,
    control: int = 0,
    db: Db = DEFAULT_FILE,
) -> Assessment:
    """Tons, exposure and risk from a run's toxics, and from any exhaust rates in the scenarios."""
    from evapdb.exposures.assess import assess

    with open_database(db, write=True) as con:
        number, warnings = assess(con, run, listed(scenario), year, control)
        label, tons, exposed, risk = (
            con.execute(f"FROM {name} WHERE assessmentID = {number} ORDER BY ALL").df()
            for name in ("assessment", "toxicTons", "annualExposure", "cancerRisk")
        )
    pass_on(warnings)
    return Assessment(number, label["label"][0], tons, exposed, risk)
