"""What a run says of the tables that come with evapdb, if they have been edited in the file."""

from collections.abc import Collection, Iterator
from itertools import product

from evapdb.inputs.checks.findings import Finding, warning
from evapdb.inputs.read import InputReader
from evapdb.storage.edits import RESTORE, BuiltInTables, LayerTable
from evapdb.storage.layers import BUILT_IN, IMPORTED, ranks_for


def edited_tables(reader: InputReader) -> set[LayerTable]:
    """Among the estimate's, and those of its layers that a reader has surveyed."""
    built_in = BuiltInTables(reader.con, reader.catalog)
    hashes = {
        LayerTable(layer, table): str(digest.of_values)
        for table, by_layer in reader.digests.items()
        for layer, digest in by_layer.items()
    }
    surveyed = (LayerTable(layer.name, table) for layer, table in product(reader.layers, reader.digests))
    return built_in.edited(hashes | built_in.hashes(built_in.of_estimate), surveyed)


def edit_findings(reader: InputReader, edited: Collection[LayerTable]) -> Iterator[Finding]:
    for layer, table in sorted(edited):
        spec = reader.catalog.get(table)
        if layer == BUILT_IN and spec and 0 not in ranks_for(spec, reader.layers, reader.imported):
            message = f"The built-in rows of {table} have been edited, but the imported database takes their place."
            yield warning("", message, f"Edit inputs.{table} WHERE layer = '{IMPORTED}', or a scenario. {RESTORE}")
        else:
            yield warning("", f"The rows of {table} in the layer {layer!r} have been edited, and are used so.", RESTORE)
