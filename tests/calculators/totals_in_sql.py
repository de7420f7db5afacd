"""Activity times rates times species as a join, which the model's own contraction is tested and timed against."""

import numpy as np

from evapdb.calculators import soaks, species
from evapdb.calculators.output import emissions
from evapdb.calculators.rates import Unit
from evapdb.ids import HOUR_IDS, ROAD_TYPES, Mode, Road
from evapdb.rows import flatten, stack

#: It leaves out the floor at 0, which only a very strict I/M program reaches.
TOTALS = """
    SELECT processID, pollutantID, sum(amount * rate * perTHC) AS grams
    FROM activity
    JOIN rate USING (cohortID, opModeID, unit, dayID, hourID)
    JOIN species USING (cohortID, opModeID, processID)
    WHERE list_contains($hours, hourID) AND list_contains($roads, roadTypeID)
    GROUP BY ALL"""


def as_tables(day):
    """A county-day's activity, rates and species as rows."""
    when = {"dayID": ("d", day.selection.days), "hourID": ("h", HOUR_IDS)}

    def keys(cohorts, mode, unit):
        return {"cohortID": ("c", cohorts), "opModeID": ("", int(mode)), "unit": ("", list(Unit).index(unit)), **when}

    amounts = [(Mode.OPERATING, unit, ROAD_TYPES, travel.in_full()) for unit, travel in day[emissions.travel].items()]
    amounts += [
        (mode, Unit.HOUR, [Road.OFF_NETWORK], np.expand_dims(hours, 1)) for mode, hours in day[soaks.mode_hours].items()
    ]
    activity = [
        flatten("crdh", keys(range(len(amount)), mode, unit) | {"roadTypeID": ("r", roads), "amount": ("crdh", amount)})
        for mode, unit, roads, amount in amounts
    ]
    rates = [
        flatten("cdh", keys(each.cohorts, mode, unit) | {"processID": ("", int(process)), "rate": ("cdh", rate)})
        for process, each in day[emissions.process_rates].items()
        for (unit, mode), rate in each.grams_per.items()
    ]
    ratios = [
        flatten(
            "cp",
            {
                "cohortID": ("c", range(per_thc.shape[1])),
                "opModeID": ("", int(mode)),
                "processID": ("", process),
                "pollutantID": ("p", day.selection.pollutants_of(process)),
                "perTHC": ("pc", per_thc),
            },
        )
        for process, by_mode in day[species.species].items()
        for mode, per_thc in by_mode.items()
    ]
    return {"activity": stack(activity), "rate": stack(rates), "species": stack(ratios)}
