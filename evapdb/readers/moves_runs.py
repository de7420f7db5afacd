"""What a dump of MOVES's output says of each run in its table ``movesrun``, as further columns of the results."""

import csv
import re
from collections.abc import Iterator
from dataclasses import replace

from evapdb.readers.dump import DumpTable
from evapdb.readers.headers import Line
from evapdb.readers.sheets import Sheet, cell

RUNS_TABLE = "movesrun"
_SPELLINGS = {"null": "", "wkprt": "week"}
_FACTS = ("massUnits", "energyUnits", "timeStep", "isFinished", "isFromEvapdb")


def _facts(run: dict[str, str]) -> list[str]:
    is_finished = run.get("expecteddonefiles") == run.get("retrieveddonefiles")
    is_ours = re.match(r"Run \d+ of evapdb", run.get("runspecdescription", ""))
    units = (run.get(name, "").lower() for name in ("massunits", "energyunits", "outputtimeperiod"))
    return [
        *(_SPELLINGS.get(text, text) for text in units),
        str(int(is_finished)),
        str(int(bool(is_ours))),
    ]


def _runs(table: DumpTable) -> Iterator[dict[str, str]]:
    for columns, path in table.files.items():
        with path.open(encoding="utf-8", newline="") as file:
            yield from csv.DictReader(file, [name.lower() for name in columns], quotechar="'")


def with_run_facts(sheet: Sheet, runs: DumpTable | None) -> Sheet:
    if runs is None or (index := sheet.column("MOVESRunID")) is None:
        return sheet
    facts, unknown = {run.get("movesrunid"): _facts(run) for run in _runs(runs)}, [""] * len(_FACTS)
    rows: Iterator[Line] = ((line[0], line[1] + facts.get(cell(line, index), unknown)) for line in sheet.rows)
    sheet.read_log.used_columns.update(_FACTS)
    return replace(sheet, header=[*sheet.header, *_FACTS], rows=rows)
