"""Data frames, which go in wherever files do. Each becomes a sheet of text, and so meets the same checks."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from evapdb.readers import limits
from evapdb.readers.headers import Vocabulary, headings
from evapdb.readers.sheets import Sheet, is_blank
from evapdb.request import StrPath

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "StrPath | DataFrame"
#: One source, several, or several by the names of their tables.
Tables: TypeAlias = "Source | Iterable[Source] | Mapping[str, Source]"
_MAX_ROW_NUMBER = 2**31 - 1


@dataclass(frozen=True)
class Given:
    source: "Path | DataFrame"
    origin: str  #: what messages call it
    table: str | None = None  #: the table that it is said to be


def is_frame(value: object) -> bool:
    """Whether it is pandas's, or can be made so, as DuckDB's, Polars's and Arrow's tables can."""
    return any(hasattr(type(value), method) for method in ("to_csv", "to_pandas"))


def _one(source: Any, name: object, table: str | None = None) -> Given:
    if is_frame(source):
        return Given(source, f"the data frame {name}".strip(), table)
    if not isinstance(source, str | PathLike):
        raise TypeError(f"A table is a path or a data frame, not {type(source).__name__}")
    return Given(Path(source), str(Path(source)), table)


def given_tables(tables: Tables) -> list[Given]:
    if isinstance(tables, Mapping):
        return [_one(source, name, name) for name, source in tables.items()]
    if is_frame(tables) or isinstance(tables, str | PathLike):
        return [_one(tables, "")]
    return [_one(source, f"at [{index}]") for index, source in enumerate(tables)]


def _as_pandas(source: Any) -> "DataFrame":
    from pandas import DataFrame, Series

    if isinstance(source, DataFrame | Series):
        return DataFrame(source)
    return source.to_pandas() if hasattr(type(source), "to_pandas") else source.df()


def frame_sheet(source: Any, origin: str, known: Vocabulary) -> Sheet:
    """A row is numbered as the frame prints it, or else by its position. Any other index is read as columns."""
    frame = _as_pandas(source)
    limits.check_table(origin, *frame.shape)
    index = frame.index
    is_numbering = index.dtype.kind in "iu" and index.name is None
    if not is_numbering and not set(index.names) <= set(frame.columns):
        frame = frame.reset_index(allow_duplicates=True)
    labels_serve = is_numbering and index.is_unique and all(index >= 0) and all(index <= _MAX_ROW_NUMBER)
    names = [" ".join(map(str, name)).strip() if isinstance(name, tuple) else str(name) for name in frame.columns]
    # One blank makes pandas hold a column of codes as floats, and 6.0 is not the code 6.
    cells = frame.convert_dtypes().astype("string").fillna("").to_numpy().tolist()
    rows = zip(index.tolist() if labels_serve else range(len(frame)), cells, strict=True)
    return Sheet(origin, [], headings([names], known), (row for row in rows if not is_blank(row[1])))
