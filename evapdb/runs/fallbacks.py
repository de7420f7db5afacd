"""The counties and years for which a scenario's table has no rows, so that an earlier layer's are used."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from evapdb.checks.findings import Finding, note, warning
from evapdb.request import Request
from evapdb.rows import Rows
from evapdb.runs.fetch import Holding
from evapdb.runs.places import Place, places_in_words
from evapdb.storage.catalog import Catalog
from evapdb.storage.layers import BUILT_IN, EXAMPLE, IMPORTED, Layer, layers_of
from evapdb.text import listing

_MOST_NAMED = 300
_DEFAULTS = {BUILT_IN: "the built-in defaults", IMPORTED: "the imported defaults", EXAMPLE: "the example's rows"}


class Fallbacks:
    """For each table, it follows the last of the user's scenarios that holds rows of it. VMT counts as one table."""

    def __init__(self, request: Request, catalog: Catalog, layers: Sequence[Layer]) -> None:
        self.request, self.layers, self.forms = request, layers, catalog.having("VMT")
        self.theirs = [layer.name for layer in layers if layer.kind == "scenario" and layer.name != EXAMPLE]
        self.holding_something: set[str] = set()
        #: By the table, its scenario, and the layers that are used instead.
        self.places: dict[tuple[str, str, tuple[str, ...]], list[Place]] = defaultdict(list)

    def add(
        self, place: Place, holdings: Mapping[str, Holding], resolved: Mapping[str, Rows], prepared: Mapping[str, Rows]
    ) -> None:
        """Preparing narrows some tables to the county, and empties others that it has no use for."""
        for name in resolved.keys() & holdings.keys() if self.theirs else ():
            tables = self.forms if name in self.forms else (name,)
            holders = [layer for layer in self.theirs if any(layer in holdings[each].layers for each in tables)]
            self.holding_something.update(holders)
            if not holders or holders[-1] not in holdings[name].layers:
                continue
            rows = [prepared[each] for each in tables if len(prepared.get(each, ()))] or [resolved[name]]
            used = tuple(layer for each in rows for layer in layers_of(each, self.layers))
            if holders[-1] not in used:
                self.places[name, holders[-1], used].append(place)

    def findings(self) -> Iterator[Finding]:
        tables: dict[tuple[str, tuple[str, ...], tuple[Place, ...]], list[str]] = defaultdict(list)
        for (table, scenario, used), places in sorted(self.places.items()):
            tables[scenario, used, tuple(places)].append(table)
        for (scenario, used, fell_back), names in tables.items():
            where = places_in_words(fell_back, self.request, _MOST_NAMED, in_full=True)
            message = f"Scenario {scenario!r} has no rows of {listing(names)} that apply to {where}."
            instead = self._instead(used)
            yield note(f"{message} {instead}") if set(used) & set(self.theirs) else warning("", message, instead)
        for scenario in (name for name in self.theirs if name in self.request.scenarios):
            if scenario not in self.holding_something:
                yield warning(
                    "", f"The scenario {scenario!r} itself does nothing: it has no table that this run reads.", ""
                )

    @staticmethod
    def _instead(used: Collection[str]) -> str:
        sources = " and ".join(_DEFAULTS.get(layer, f"the rows of {layer!r}") for layer in used)
        return f"The run falls back on {sources}." if used else "No other layer has any, so there are none."
