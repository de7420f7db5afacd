"""A county's three idle tables, and the hours of idling in the activity."""

import numpy as np
import pytest
from helpers import same
from small_county import JULY, WEEKDAY, county, edited, july, table

from evapdb.calculators import activity, idling
from evapdb.calculators.output.inventory import activity_rows
from evapdb.inputs.checks.idling import check_idling


def own(groups=((21, 1950, 2060, 0.5),), months=((21, JULY, 1.2),), days=((21, WEEKDAY, 0.75),)):
    return {
        "idleModelYearGrouping": table("idleModelYearGrouping", "sourceTypeID minModelYearID maxModelYearID totalIdleFraction", groups),
        "idleMonthAdjust": table("idleMonthAdjust", "sourceTypeID monthID idleMonthAdjust", months),
        "idleDayAdjust": table("idleDayAdjust", "sourceTypeID dayID idleDayAdjust", days),
    }  # fmt: skip


def test_the_countys_groups_times_their_factors_replace_the_default():
    found, expected = (
        july(tables=each, idling=True) for each in (own(), edited("totalIdleFraction", totalIdleFraction=0.45))
    )
    assert found[idling.idle_share].ravel().tolist() == same(expected[idling.idle_share].ravel().tolist())
    assert found[idling.idle_share].sum() > july(idling=True)[idling.idle_share].sum() > 0


def test_idle_hours_are_reported_off_the_network_and_stay_in_the_parked_hours():
    day = july(idling=True)
    rows, without = (each[activity_rows][0].columns for each in (day, july()))
    expected = np.einsum("sdh,sadh->", day[idling.idle_share], day[activity.parked].hours)
    assert rows["hoursIdling"][rows["roadTypeID"] == 1].sum() == same(expected)
    assert np.isnan(rows["hoursIdling"][rows["roadTypeID"] > 1]).all() and "hoursIdling" not in without
    assert np.array_equal(rows["hoursParked"], without["hoursParked"], equal_nan=True)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({}, ""),
        ({"months": ((21, 1, 1),)}, "error Source type 21 is in idleModelYearGrouping, but has no row for monthID 7."),
        ({"days": ()}, "error Source type 21 is in idleModelYearGrouping, but has no row for dayID 5."),
        ({"months": ((21, JULY, 3),)}, "error Times idleMonthAdjust and idleDayAdjust, the share of idling reaches 1."),
        ({"groups": ((21, 1950, 2010, 0.1), (21, 2010, 2060, 0.2))}, "error The model years overlap."),
        ({"groups": ((21, 1990, 2060, 0.1),)}, "error No row of source type 21 covers model year 1980-1989."),
        ({"groups": ((31, 1950, 2060, 0.1),)}, "warning This table replaces all of totalIdleFraction, and has no rows for source type 21."),
        ({"groups": (), "days": ()}, "warning As in MOVES, it is not used without idleModelYearGrouping."),
    ],
)  # fmt: skip
def test_faults_in_the_idle_tables(tables, words):
    found = check_idling(county(tables=own(**tables), idling=True))
    assert " ".join(f"{each.severity} {each.message}" for each in found) == words
