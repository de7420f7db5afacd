"""Opening text in whatever encoding it was saved in."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from evapdb.errors import EvapdbError
from evapdb.readers import limits

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are from a Windows code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("evapdb.windows", _as_windows)


class _Unpacked(io.RawIOBase):
    """A gzip file, whose size is only known as it is read."""

    def __init__(self, name: str, path: Path) -> None:
        self.label, self.packed, self.file = name, path.stat().st_size, gzip.open(path)  # noqa: SIM115

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        limits.check_expansion(self.label, self.packed, self.file.tell())
        return self.file.readinto(buffer)

    def close(self) -> None:
        self.file.close()
        super().close()


def decoded(binary: IO[bytes] | io.RawIOBase) -> io.TextIOWrapper:
    """UTF-8, UTF-16 or a Windows code page, with any line ends."""
    buffered = io.BufferedReader(binary, 1 << 16)  # type: ignore[type-var]
    start = buffered.peek(64)[:64]
    encoding = next((name for bom, name in _BOMS if start.startswith(bom)), "utf-8-sig")
    if encoding == "utf-8-sig" and start.count(0) > len(start) // 3:
        encoding = "utf-16-be" if start[0] == 0 else "utf-16-le"
    return io.TextIOWrapper(buffered, encoding, "evapdb.windows")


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
        raise EvapdbError(f"{name} is cut off or damaged ({error}). Download, copy or save it again.") from error


@contextmanager
def open_text(path: Path, name: str) -> Iterator[io.TextIOWrapper]:
    """A text file, plain or gzipped."""
    with reading(name):
        limits.check_size(path)
        with path.open("rb") as file:
            packed = file.read(2) == b"\x1f\x8b"
        with decoded(_Unpacked(name, path) if packed else path.open("rb", buffering=0)) as text:
            yield text
