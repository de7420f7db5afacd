"""The inputs that a run needs. They follow from what its steps, checks and changes say that they read."""

from collections.abc import Iterable, Sequence
from itertools import product

from evapdb.calculators.method import CHOICES, Settings
from evapdb.calculators.model.graph import FINAL_STEPS, tables_read
from evapdb.calculators.selection import Selection
from evapdb.inputs.changes.syntax import Change
from evapdb.inputs.checks import CHECK_STEPS
from evapdb.inputs.prepare import preparation_reads

_DEFAULT_SETTINGS = {name: choices[0] for name, choices in CHOICES.items()}


def _variants(settings: Settings, changes: Sequence[Change]) -> Iterable[Settings]:
    """The settings under every choice of those that are changed, since a sweep goes on to try the others."""
    changed = [change.name for change in changes if change.name in CHOICES]
    for choices in product(*(CHOICES[name] for name in changed)):
        yield {**settings, **dict(zip(changed, choices, strict=True))} if changed else settings


def input_names(selection: Selection, methods: Iterable[Settings], changes: Sequence[Change]) -> list[str]:
    """``methods`` has the settings of each county that has its own, and those of the rest.

    A run also keeps what the usual settings read, so that ``compare`` can try its inputs under those.
    """
    names = {name for change in changes for name in change.reads}
    for settings in (_DEFAULT_SETTINGS, *methods):
        for variant in _variants(settings, changes):
            names |= tables_read([*FINAL_STEPS, *CHECK_STEPS], selection, variant)
    return sorted(names | preparation_reads(names))


def tables_for_changes(selection: Selection, settings: Settings, changes: Sequence[Change]) -> set[str]:
    """The tables that a run with these settings needs only because of the changes."""
    return set(input_names(selection, [settings], changes)) - set(input_names(selection, [settings], []))


def needs_more_tables(selection: Selection, change: Change) -> bool:
    """Whether a run keeps some table, or some rows, only if it has this change."""
    return change.sets_total or bool(tables_for_changes(selection, _DEFAULT_SETTINGS, [change]))
