"""Opening text in whatever encoding it was saved in."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from evapdb.errors import EvapdbError
from evapdb.readers import limits

#: How the files begin that are most often taken for text: zips and XLSX, XLS, Parquet and gzip.
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x1f\x8b")


def decoded(data: bytes, name: str) -> io.TextIOWrapper:
    """Open bytes as text, with any line ends. They may be UTF-8, UTF-16 with its mark, or in Windows's code page."""
    from bs4 import UnicodeDammit

    if data.startswith(_NOT_TEXT):
        raise EvapdbError(
            f"{name} is not text, as its name says. Rename it to end in .xlsx, .xls, .zip, .parquet or .gz."
        )
    text = UnicodeDammit(data, user_encodings=["utf-8", "windows-1252", "latin-1"])
    return io.TextIOWrapper(io.BytesIO(text.markup), text.original_encoding or "utf-8")


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Name the file in whatever goes wrong with reading it."""
    try:
        yield
    except FileNotFoundError as error:
        raise EvapdbError(f"{name} does not exist. Check the path.") from error
    except IsADirectoryError as error:
        raise EvapdbError(f"{name} is a folder. Name a file.") from error
    except PermissionError as error:
        raise EvapdbError(f"{name} cannot be read. If Excel or another program has it open, close it.") from error
    except (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile, NotImplementedError) as error:
        raise EvapdbError(
            f"{name} is cut off or damaged ({error}). "
            "Download, copy or save it again, or rename it if it is of another kind."
        ) from error


@contextmanager
def open_text(path: Path, name: str) -> Iterator[io.TextIOWrapper]:
    """A text file, plain or gzipped."""
    with reading(name):
        limits.check_size(path, limits.MAX_TEXT_BYTES)
        if path.suffix.lower() == ".gz":
            with gzip.open(path) as file:
                data = limits.read_expanded(name, file, path.stat().st_size)
        else:
            data = path.read_bytes()
        with decoded(data, name) as text:
            yield text
