"""The fuel region that MOVES has for a county. Given any other, it refuses the fuels or silently uses its own."""

import re
from collections.abc import Sequence

from evapdb.errors import EvapdbError
from evapdb.keywords import one_county
from evapdb.rows import Inputs
from evapdb.sqltext import Connection, scalar, sql_file
from evapdb.storage.layers import IMPORTED

#: MOVES's regions have nine or ten digits. Tables that were not made for MOVES may number theirs in any way.
_REGION = r"[1-9]\d{8,9}"
_WHERE_TO_FIND = "It is in MOVES's table regionCounty, and in the fuels that its County Data Manager exports."


class FuelRegions:
    """Those that EPA's database, the user's tables or ``--fuel-region`` give."""

    def __init__(self, con: Connection, given: Sequence[str], counties: Sequence[int]) -> None:
        self.con, self.given = con, dict[int | None, int]()
        for text in given:
            county, _, region = text.rpartition("=")
            if not re.fullmatch(_REGION, region.strip()):
                raise EvapdbError(f"--fuel-region cannot be {text!r}. Give nine or ten digits. {_WHERE_TO_FIND}")
            if not county and len(counties) > 1:
                raise EvapdbError(f"The export has several counties. Give --fuel-region COUNTY={region} for each.")
            self.given[one_county(county) if county else counties[0]] = int(region)

    def of(self, county: int, inputs: Inputs) -> int:
        query = sql_file("moves/fuel_region")
        epas = scalar(self.con, query, IMPORTED, county, int(inputs["year"]["fuelYearID"][0]))
        if epas and self.given.get(county, epas) != epas:
            raise EvapdbError(f"EPA's database has county {county} in fuel region {epas}. Leave out --fuel-region.")
        in_tables = (*inputs["regionCounty"]["regionID"].tolist(), *inputs["fuelSupply"]["fuelRegionID"].tolist())
        own = next((region for region in in_tables if re.fullmatch(_REGION, str(region))), None)
        if region := epas or self.given.get(county) or own:
            return int(region)
        raise EvapdbError(
            f"The fuel region of county {county} is not known, and with a wrong one MOVES would run on other fuel. "
            f"Nothing was written. Import EPA's database, or give --fuel-region {county}=REGION. {_WHERE_TO_FIND}"
        )
