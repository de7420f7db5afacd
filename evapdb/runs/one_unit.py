"""One county-month with many rows. They take longer to write than to compute, so the two are done at the same time."""

from evapdb.calculators.model.county import Model
from evapdb.calculators.model.months import Job, UnitResult, compute_unit_in_pieces
from evapdb.runs.batches import Computed, Usual, labelled, mark_of, rows_per_unit
from evapdb.runs.writer import writing_meanwhile
from evapdb.sqltext import Connection
from evapdb.storage.runs import Run

#: Fewer than this are written so soon that a thread costs more than it saves.
MANY_ROWS = 100_000


def is_one_large_unit(run: Run) -> bool:
    """Whether a run is one county's mean days in one month, in many rows, with no sum to be taken over them."""
    return run.county_months == 1 and not run.dates and not run.summed_over and rows_per_unit(run) >= MANY_ROWS


def compute_and_write(con: Connection, run_id: int, usual: Usual, job: Job) -> None:
    """Store the rows that ``compute_batch`` and ``write_units`` would, all or nothing."""
    (month,) = job.months
    model = Model.of({**usual.inputs, **job.inputs}, usual.selection, job.county, job.year)
    with writing_meanwhile(con, run_id) as write:

        def take(piece: UnitResult) -> None:
            write(Computed(0, [labelled(part, piece) for part in piece.parts], piece.warnings))

        take(UnitResult(job.county, job.year, month, [mark_of(month)], []))
        compute_unit_in_pieces(model, month, take)
