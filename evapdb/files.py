"""Temporary folders, and the one writer of every file that evapdb makes."""

import errno
import hashlib
import json
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from evapdb.errors import EvapdbError

INSTRUCTIONS = "Instructions"  #: the sheet of a template that holds no table
#: In a package for MOVES: the folder of the tables that a county's years share.
COMMON_FOLDER = "common"
#: A spare file that has not been written to for this long was left by a process that was killed.
_ABANDONED_SECONDS = 3600


def cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("EVAPDB_CACHE") or platformdirs.user_cache_dir("evapdb", appauthor=False))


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


def link_target(path: Path) -> Path:
    """The file that a symbolic link names. That is the one to replace, so that the link stays a link."""
    return Path(os.path.realpath(path)) if path.is_symlink() else path


def os_error_in_words(error: OSError) -> str:
    """The cause of a failed read or write, and its remedy."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "The disk is full. Free some space, or choose another folder."
    if isinstance(error, PermissionError) or error.errno == errno.EROFS:
        return (
            "Permission is denied. If Excel or another program has the file open, close it. "
            "Otherwise choose a folder that you can write to."
        )
    return f"{error.strerror or error}. Check the path, or choose another."


def cannot_write(path: object, error: OSError) -> EvapdbError:
    return EvapdbError(f"{path} cannot be written. {os_error_in_words(error)}")


def spare_beside(path: Path) -> Path:
    """A name to write to, from which the file can take its own in one step."""
    for old in path.parent.glob(".evapdb-*.partial*"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                old.unlink()
    return path.with_name(f".evapdb-{secrets.token_hex(6)}.partial")


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class _ExportedFolder:
    """Tells the files that an earlier export left in a folder from the user's own, by their checksums.

    The checksums are in the user's cache folder, so that the export holds nothing but its own files.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record = cache_folder() / "exports" / f"{hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()}.json"
        self.checksums: dict[str, str] = {}
        with suppress(OSError, ValueError):  # with no record, every file counts as the user's
            self.checksums = json.loads(self.record.read_bytes())

    def refuse_users_files(self, spares: Mapping[Path, Path]) -> None:
        for path, spare in ((path, spare) for path, spare in spares.items() if path.is_relative_to(self.folder)):
            name, new = path.relative_to(self.folder).as_posix(), _sha256(spare)
            if path.exists() and _sha256(path) not in (new, self.checksums.get(name)):
                raise EvapdbError(
                    f"{path} has been edited, or was not written by evapdb, and will not be written over. "
                    "Nothing was written. Move or delete the file, or give another folder."
                )
            self.checksums[name] = new

    def remember(self) -> None:
        with suppress(OSError):
            self.record.parent.mkdir(parents=True, exist_ok=True)
            self.record.write_text(json.dumps(self.checksums))


def _refuse_to_replace(path: Path, inputs: Iterable[Path], *, is_template: bool) -> None:
    database = path.with_suffix("") if path.suffix.lower() == ".wal" else path
    if path.suffix.lower() == ".duckdb" or path.is_dir() or (database.is_file() and is_database(database)):
        raise EvapdbError(f"{path} is a database or a folder, and will not be written over. Choose another name.")
    if not path.exists():
        return
    if is_template:
        raise EvapdbError(
            f"{path} exists, and may have been filled in. A template replaces nothing, so choose another name."
        )
    for source in inputs:
        with suppress(OSError, ValueError):  # it has since been moved, or was on another computer
            if path.samefile(source):
                raise EvapdbError(
                    f"{path} is an input, which evapdb has read, and will not be written over. Choose another name."
                )


@contextmanager
def replacing(
    inputs: Iterable[Path], *, folder: Path | None = None, is_template: bool = False
) -> Iterator[Callable[[Path], Path]]:
    """Write files so that all of them appear whole, or none does.

    The block gets a function that gives a spare name to write each file to. No output takes the place of a database,
    its log, a folder, or one of the ``inputs``. A template takes the place of nothing. In a ``folder``, where the user
    has not named each file, an output replaces only what evapdb wrote there and nobody has since changed.
    """
    spares: dict[Path, Path] = {}
    protected, current, new_folders = list(inputs), None, list[Path]()

    def spare_for(path: Path) -> Path:
        nonlocal current
        current = path
        _refuse_to_replace(path, protected, is_template=is_template)
        new_folders.extend(parent for parent in reversed(path.parents) if not parent.exists())
        path.parent.mkdir(parents=True, exist_ok=True)
        return spares.setdefault(path, spare_beside(link_target(path)))

    try:
        yield spare_for
        exported = None if folder is None or is_template else _ExportedFolder(folder)
        if exported is not None:
            exported.refuse_users_files(spares)
        for current in filter(Path.exists, spares):  # find one that is locked before any is replaced
            os.close(os.open(current, os.O_WRONLY | getattr(os, "O_NONBLOCK", 0)))
            shutil.copymode(current, spares[current])
        for current, spare in spares.items():
            spare.replace(link_target(current))
        if exported is not None:
            exported.remember()
    except OSError as error:
        if current is None:
            raise
        raise cannot_write(current, error) from error
    finally:
        for spare in spares.values():
            with suppress(OSError):
                spare.unlink()
        for parent in reversed(new_folders):
            with suppress(OSError):  # it has its files, as all went well
                parent.rmdir()
