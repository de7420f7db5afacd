"""Telling which of a run's inputs are the built-in estimate: as it starts, and afterwards from what it kept."""

from collections.abc import Iterator, Mapping, Sequence

from evapdb.inputs.checks.findings import Finding, error, warning
from evapdb.inputs.layers import is_from
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.storage.layers import BUILT_IN, Layer
from evapdb.text import in_a_row, spans

#: The built-in rows of these tables make a run a screening estimate.
#: Each has its input's name, and the noun and column that tell its rows apart.
SCREENING = {
    "sourceTypeYear": ("population", "source type", "sourceTypeID"),
    "HPMSVtypeYear": ("VMT", "HPMS class", "HPMSVtypeID"),
    "zoneMonthHour": ("weather", "month", "monthID"),
    "fuelSupply": ("fuel", "month", "monthGroupID"),
}


def estimate_findings(inputs: Mapping[str, Rows], layers: Sequence[Layer], request: Request) -> Iterator[Finding]:
    """A warning for each of a county's main inputs that is estimated; or, in a strict run, an error."""
    lacking = {}
    for table, (name, noun, column) in SCREENING.items():
        if (is_estimated := is_from(inputs[table], layers, BUILT_IN)).any():
            which = spans(inputs[table][column][is_estimated], 13)
            lacking[table] = name if is_estimated.all() else f"{name} for {noun} {which}"
    if not {"sourceTypeYear", "HPMSVtypeYear"} & set(lacking) and is_from(inputs["zone"], layers, BUILT_IN).any():
        lacking["zone"] = "share of the nation"
    if request.strict:
        for table, what in lacking.items():
            message = f"The county has no {what} of its own, and --strict refuses the estimate."
            yield error("", message, f"Load {table}.")
    elif request.scenarios:
        for table, what in lacking.items():
            remedy = f"Load {table} to replace it; --strict refuses it."
            if table == "fuelSupply":
                remedy += " A supply of several regions needs regionCounty too."
            yield warning("", f"The scenarios give no {what}, so the built-in estimate is used.", remedy)
    elif lacking:
        what = in_a_row(list(lacking.values()))
        yield warning("", f"This is a screening estimate, not an inventory: it rests on estimated {what}.", "")
