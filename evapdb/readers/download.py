"""Fetching EPA's default database, when asked to. A file reaches the cache only once it is whole and verified."""

import hashlib
import logging
import os
import re
import ssl
import zipfile
import zlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pooch
import requests
import truststore
from requests.adapters import HTTPAdapter

from evapdb.errors import EvapdbError, warn
from evapdb.files import cache_folder
from evapdb.progress import Progress

_REPOSITORY = "https://github.com/USEPA/EPA_MOVES_Model"
_RETRIES = 3
_TIMEOUT_SECONDS, _BLOCK_BYTES = 30, 1 << 16
#: MOVES5's zip is about 30 MB. This stops a wrong address from filling the disk.
_MAX_BYTES = 2_000_000_000


@dataclass(frozen=True)
class Release:
    ref: str  #: the tag or commit in EPA's repository
    file: str
    blob_id: str = ""  #: git's, as the repository's tree gives it
    sha256: str = ""

    @property
    def address(self) -> str:
        return f"{_REPOSITORY}/raw/{self.ref}/database/Setup/{self.file}"


#: By version of MOVES. The first is the default. Its SHA-256 is the one that EarthSciML/moves.rs gives.
RELEASES = {
    ("5.0.0", "5.0.1"): Release(
        "MOVES5.0.0",
        "movesdb20241112.zip",
        "c8e9300cc6e11d2fb031307e8b67246da822700f",
        "f42f6a796261a547706807d90eed27124f73ea9518da04f2f5c877fc9b0ca55a",
    ),
    ("4.0.1",): Release("MOVES4.0.1", "movesdb20240104.zip", "78845ef4231b16d169ac953434413d232f72e7bf"),
    ("3.1.0",): Release("MOVES3.1.0", "movesdb20221007.zip", "a4190e1d3d63adebae889ddfdf1c0f4c772f8121"),
    ("6.0.0",): Release("45805553e5afb575ae2d29daf89fe1bdbe4b8e56", "movesdb20260729.zip"),
}


def find_release(name: str) -> Release:
    """From a version such as 5, 4.0.1 or MOVES3, or the default for none."""
    wanted = name.strip().lower().removeprefix("moves").strip()
    for versions, release in RELEASES.items():
        if not wanted or any(f"{version}.".startswith(f"{wanted}.") for version in versions):
            return release
    known = ", ".join(version for versions in RELEASES for version in versions)
    raise EvapdbError(f"There is no release {name!r} to download. Choose from {known}.")


def _digest(path: Path, algorithm: str, prefix: bytes = b"") -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, lambda: hashlib.new(algorithm, prefix, usedforsecurity=False)).hexdigest()


def _is_whole_zip(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError):
        return False


def _fault(path: Path, release: Release) -> str:
    """Why this file is not the release's, if it is not."""
    blob_id = _digest(path, "sha1", f"blob {path.stat().st_size}\0".encode())
    sha256 = _digest(path, "sha256")
    if release.blob_id not in ("", blob_id) or release.sha256 not in ("", sha256):
        return f"what arrived has another checksum, so it is damaged or is not that file (SHA-256 {sha256})"
    return "" if release.blob_id or release.sha256 or _is_whole_zip(path) else "what arrived is not a whole zip"


class _SystemCertificates(HTTPAdapter):
    """An agency's own certificates are in the operating system's store, which requests does not read."""

    def build_connection_pool_key_attributes(self, *args: Any, **kwargs: Any) -> Any:
        host, pool = super().build_connection_pool_key_attributes(*args, **kwargs)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def _transfer(address: str, target: Path, progress: Progress) -> None:
    """requests takes proxies and further certificates from the environment, and proxies from Windows's settings too."""
    session = requests.Session()
    session.mount("https://", _SystemCertificates())
    with session, session.get(address, stream=True, timeout=_TIMEOUT_SECONDS) as response, target.open("wb") as file:
        response.raise_for_status()
        length = response.headers.get("Content-Length", "")
        for block in response.iter_content(_BLOCK_BYTES):
            file.write(block)
            if file.tell() > _MAX_BYTES:
                raise OSError(f"it is larger than {_MAX_BYTES // 10**9} GB")
            progress(file.tell(), int(length) if length.isdecimal() else 0)


def _in_words(error: OSError) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the server answered {error.response.status_code} {error.response.reason}"
    reasons = {
        requests.exceptions.ProxyError: "the proxy could not be reached, or refused; check HTTPS_PROXY",
        requests.exceptions.SSLError: "the certificate is not trusted here; REQUESTS_CA_BUNDLE can name your agency's",
        requests.Timeout: f"there was no answer for {_TIMEOUT_SECONDS} s",
        requests.exceptions.ChunkedEncodingError: "the connection was cut off",
        requests.ConnectionError: "the server could not be reached, or stopped answering",
        requests.RequestException: "the address is not a working http or https address",
    }
    return next((reason for kind, reason in reasons.items() if isinstance(error, kind)), str(error))


def _failure(release: Release, address: str, reason: str) -> EvapdbError:
    shown = re.sub(r"//[^/]*@", "//", address)  # a mirror's password stays out of logs
    return EvapdbError(
        f"{shown} was not downloaded: {reason}. Nothing was changed.\n"
        f"To fetch it by hand, open {release.address} in a browser, or copy it from database/Setup of a MOVES "
        f"installation. Then run: evapdb import-moves {release.file}"
    )


def _address(release: Release, mirror: str | None) -> str:
    """A mirror is the zip's own address, or that of its folder."""
    mirror = mirror or os.environ.get("EVAPDB_MIRROR")
    if not mirror:
        return release.address
    is_file = mirror.partition("?")[0].lower().endswith(".zip")
    return mirror if is_file else f"{mirror.rstrip('/')}/{release.file}"


def fetch_database(name: str, mirror: str | None, sha256: str | None, progress: Progress) -> tuple[Path, bool]:
    """The path of a release's zip in the cache, and whether it was there. ``sha256`` replaces EPA's checksums."""
    release, folder = find_release(name), cache_folder()
    if sha256 is not None:
        if not re.fullmatch(r"[0-9a-f]{64}", sha256.strip().lower()):
            raise EvapdbError(f"--sha256 cannot be {sha256!r}. Give the file's 64 hexadecimal digits.")
        release = replace(release, blob_id="", sha256=sha256.strip().lower())
        folder /= release.sha256[:16]
    was_cached, address = (folder / release.file).is_file(), _address(release, mirror)
    if was_cached and _fault(folder / release.file, release):
        (folder / release.file).unlink()
        was_cached = False

    def download(url: str, target: str, _: pooch.Pooch) -> None:
        _transfer(url, Path(target), progress)
        if fault := _fault(Path(target), release):  # Pooch cannot check git's blob IDs
            raise _failure(release, address, fault)

    pooch.get_logger().setLevel(logging.WARNING)  # or it would print a mirror's password
    source = pooch.create(
        folder, "", registry={release.file: None}, urls={release.file: address}, retry_if_failed=_RETRIES
    )
    try:
        cached = Path(source.fetch(release.file, downloader=download))
    except OSError as error:  # as all of requests's errors are
        raise _failure(release, address, _in_words(error)) from error
    if not (release.blob_id or release.sha256):
        warn(f"No checksum is on record for {release.file}, so it was only checked to be a whole zip.")
    return cached, was_cached
