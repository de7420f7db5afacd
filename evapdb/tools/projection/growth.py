"""Growing population and VMT: by the rates that are given, and otherwise as the nation's do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from evapdb.arrays import Bools, Floats, is_among, ratio
from evapdb.errors import EvapdbError
from evapdb.ids import SOURCE_TYPES
from evapdb.rows import Rows
from evapdb.text import spans
from evapdb.tools.projection.rates import Growth


@dataclass(frozen=True)
class Trend:
    """How one quantity grows from the base year to another. Later rates win."""

    rates: Sequence[Growth]
    years: int
    before: Floats  #: the nation's, by source type
    after: Floats
    classes: Floats  #: by source type: its HPMSVtypeID

    def _members(self, rows: Rows) -> Bools:
        """By row and source type: whether the row's figure includes that type."""
        if "sourceTypeID" in rows:
            return np.equal.outer(rows["sourceTypeID"], SOURCE_TYPES)
        return np.equal.outer(rows["HPMSVtypeID"], self.classes)

    def covered_by(self, rate: Growth, rows: Rows) -> Bools:
        limits, members = rate.limits, self._members(rows)
        if limits.county and (rows["place"] == 0).any():
            raise EvapdbError(
                f"In {rate.text!r}: the base's figures are not those of a named county. "
                "Leave out the county, or load each county's tables with --county."
            )
        is_named = np.isin(SOURCE_TYPES, limits.source_type or SOURCE_TYPES)
        is_covered = (members & is_named).any(axis=1)
        if others := np.compress(members[is_covered].any(axis=0) & ~is_named, SOURCE_TYPES).tolist():
            raise EvapdbError(f"In {rate.text!r}: the VMT is by HPMS class, so add source type {spans(others)}.")
        return is_covered & is_among(rows["place"], limits.county or rows["place"])

    def grown(self, rows: Rows, column: str) -> Rows:
        members = self._members(rows)
        factor = ratio(members @ self.after, members @ self.before, 1.0)
        for rate in self.rates:
            factor = np.where(self.covered_by(rate, rows), (1 + rate.rate) ** self.years, factor)
        return rows.with_columns(**{column: rows[column] * factor})
