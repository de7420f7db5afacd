"""The counties and years for which a scenario's table has no rows, so that an earlier layer's are used."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from evapdb.checks.findings import Finding, note, warning
from evapdb.request import Request
from evapdb.rows import Inputs
from evapdb.runs.places import Place, places_in_words
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, EXAMPLE, IMPORTED, Layer, layers_of
from evapdb.text import listing

_MOST_NAMED = 300
_DEFAULTS = {BUILT_IN: "the built-in defaults", IMPORTED: "the imported defaults", EXAMPLE: "the example's rows"}


#: A table, the scenario that has no rows of it for some place, and the layers that are used there instead.
Fallback = tuple[str, str, tuple[str, ...]]


def _users_scenarios(layers: Sequence[Layer]) -> list[str]:
    return [layer.name for layer in layers if layer.kind == "scenario" and layer.name != EXAMPLE]


def fallbacks_of(
    catalog: Catalog, layers: Sequence[Layer], holders: Mapping[str, set[str]], resolved: Inputs, prepared: Inputs
) -> Iterator[Fallback]:
    """For each table, it follows the last of the user's scenarios that holds rows of it. VMT counts as one table.

    Preparing narrows some tables to the county, and empties others that it has no use for.
    """
    theirs, forms = _users_scenarios(layers), catalog.having("VMT")
    for name in resolved:
        if holders.get(name, set()).isdisjoint(theirs):
            continue
        tables = forms if name in forms else (name,)
        *_, last = (layer for layer in theirs if any(layer in holders[each] for each in tables))
        rows = [prepared[each] for each in tables if len(prepared.get(each, ()))] or [resolved[name]]
        used = tuple(layer for each in rows for layer in layers_of(each, layers))
        if last in holders[name] and last not in used:
            yield name, last, used


class Fallbacks:
    """Those of a whole run."""

    def __init__(self, request: Request, layers: Sequence[Layer]) -> None:
        self.request, self.theirs = request, _users_scenarios(layers)
        self.places: dict[Fallback, list[Place]] = defaultdict(list)

    def add(self, place: Place, fallbacks: Iterable[Fallback]) -> None:
        for fallback in fallbacks:
            self.places[fallback].append(place)

    def findings(self, holding_something: Collection[str]) -> Iterator[Finding]:
        """``holding_something`` are the layers that have rows of a table that the run reads."""
        tables: dict[tuple[str, tuple[str, ...], tuple[Place, ...]], list[str]] = defaultdict(list)
        for (table, scenario, used), places in sorted(self.places.items()):
            if table != "avft" or not self._applies_in_other_years(places):  # its model years may be yet to come
                tables[scenario, used, tuple(places)].append(table)
        for (scenario, used, fell_back), names in tables.items():
            where = places_in_words(fell_back, self.request, _MOST_NAMED, in_full=True)
            message = f"Scenario {scenario!r} has no rows of {listing(names)} that apply to {where}."
            instead = self._instead(used)
            yield note(f"{message} {instead}") if set(used) & set(self.theirs) else warning("", message, instead)
        for scenario in (name for name in self.theirs if name in self.request.scenarios):
            if scenario not in holding_something:
                yield warning(
                    "", f"The scenario {scenario!r} itself does nothing: it has no table that this run reads.", ""
                )

    def _applies_in_other_years(self, places: Sequence[Place]) -> bool:
        return max(year for _, year in places) < max(self.request.years)

    @staticmethod
    def _instead(used: Collection[str]) -> str:
        sources = " and ".join(_DEFAULTS.get(layer, f"the rows of {layer!r}") for layer in used)
        return f"The run falls back on {sources}." if used else "No other layer has any, so there are none."
