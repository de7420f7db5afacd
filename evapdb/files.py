"""Temporary folders, and writing files so that each appears whole and harms no other."""

import os
import secrets
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from evapdb.errors import EvapdbError

INSTRUCTIONS = "Instructions"  #: the sheet of a template that holds no table
#: A spare file that has not been written to for this long was left by a process that was killed.
_ABANDONED_SECONDS = 3600


def printable(name: object) -> str:
    """A path as text that can be stored and shown, even if its bytes are in an old code page."""
    return str(name).encode("utf-8", "surrogateescape").decode("utf-8", "replace")


@cache
def scratch_root() -> Path:
    """The one folder outside its file that a database connection of this process may use. It exists only in use."""
    return Path(tempfile.gettempdir()).resolve() / f"evapdb-{secrets.token_hex(8)}"


@contextmanager
def scratch_folder() -> Iterator[Path]:
    root = scratch_root()
    root.mkdir(mode=0o700, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=root, ignore_cleanup_errors=True) as folder:
            yield Path(folder)
    finally:
        with suppress(OSError):  # another block is using it
            root.rmdir()


def is_database(path: Path) -> bool:
    """Whether a file is DuckDB's, whatever its name."""
    with path.open("rb") as file:
        return file.read(12)[8:] == b"DUCK"


def cannot_write(path: object, error: OSError) -> EvapdbError:
    remedy = "Free some space, or choose another folder."
    if isinstance(error, PermissionError):
        remedy = "If Excel or another program has it open, close it. Otherwise choose a folder that you can write to."
    return EvapdbError(f"{path} cannot be written ({error.strerror or error}). {remedy}")


def spare_beside(path: Path) -> Path:
    """A name to write to, from which the file can take its own in one step."""
    for old in path.parent.glob(".evapdb-*.partial*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                old.unlink()
    return path.with_name(f".evapdb-{secrets.token_hex(6)}.partial")


def refuse_to_replace(path: Path, inputs: Iterable[Path] = ()) -> None:
    """No output takes the place of a database, a database's log, a folder, or a file that it is made from."""
    database = path.with_suffix("") if path.suffix.lower() == ".wal" else path
    if path.suffix.lower() == ".duckdb" or path.is_dir() or (database.is_file() and is_database(database)):
        raise EvapdbError(f"{path} is a database or a folder, and will not be written over. Choose another name.")
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise EvapdbError(f"{path} is an input of this command, and will not be written over. Choose another name.")


@contextmanager
def replacing(inputs: Iterable[Path] = ()) -> Iterator[Callable[[Path], Path]]:
    """A function that gives a spare name to write each file to. If all goes well, they become the real names."""
    spares: dict[Path, Path] = {}
    protected, current, new_folders = list(inputs), None, list[Path]()

    def spare_for(path: Path) -> Path:
        nonlocal current
        current = path
        refuse_to_replace(path, protected)
        new_folders.extend(folder for folder in reversed(path.parents) if not folder.exists())
        path.parent.mkdir(parents=True, exist_ok=True)
        return spares.setdefault(path, spare_beside(path))

    try:
        yield spare_for
        for current in filter(Path.exists, spares):  # find one that is locked before any is replaced
            os.close(os.open(current, os.O_WRONLY | getattr(os, "O_NONBLOCK", 0)))
        for current, spare in spares.items():
            spare.replace(current)
    except OSError as error:
        if current is None:
            raise
        raise cannot_write(current, error) from error
    finally:
        for spare in spares.values():
            with suppress(OSError):
                spare.unlink()
        for folder in reversed(new_folders):
            with suppress(OSError):  # it has its files, as all went well
                folder.rmdir()
