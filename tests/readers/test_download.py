"""Downloading EPA's database, from a server of our own on 127.0.0.1."""

import hashlib
import io
import shutil
import socket
import ssl
import sys
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest
import trustme
from helpers import REFERENCE, command, save, value

import evapdb
from evapdb.files import scratch_root
from evapdb.readers import download

FILE = "movesdb20241112.zip"


def small_zip():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("dump.sql", "-- nothing\n" * 20_000)
    return content.getvalue()


ZIP = small_zip()


@pytest.fixture
def server(folder, monkeypatch):
    """It serves ``body``. That is MOVES5's file as far as its checksums go, and EPA's own address leads here."""
    state = SimpleNamespace(body=ZIP, status=200, unsent=0, asked=[], busy=0)

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(self.path)
            self.send_response(503 if len(state.asked) <= state.busy else state.status)
            self.send_header("Content-Length", str(len(state.body)))
            self.end_headers()
            self.wfile.write(state.body[: len(state.body) - state.unsent])

        def log_message(self, *_):
            pass

    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy", "evapdb_mirror"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    monkeypatch.setenv("EVAPDB_CACHE", "cache")
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))
    blob_id = hashlib.sha1(f"blob {len(ZIP)}\0".encode() + ZIP).hexdigest()
    monkeypatch.setitem(download.RELEASES, ("5.0.0", "5.0.1"), download.Release("MOVES5.0.0", FILE, blob_id))
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd:
        state.httpd, state.address = httpd, f"http://127.0.0.1:{httpd.server_port}"
        monkeypatch.setattr(download, "_REPOSITORY", state.address)
        threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        yield state
        httpd.shutdown()


def fetch(release="", mirror=None, sha256=None, progress=lambda done, total: None):
    return download.fetch_database(release, mirror, sha256, progress)


def closed_port():
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        return f"http://127.0.0.1:{spare.getsockname()[1]}"


def test_a_download_is_verified_and_cached(server):
    progress = []
    path, was_cached = fetch(progress=lambda *told: progress.append(told))
    assert (path.read_bytes(), was_cached, progress[-1]) == (ZIP, False, (len(ZIP), len(ZIP)))
    assert fetch("MOVES5") == (path, True)
    assert server.asked == [f"/raw/MOVES5.0.0/database/Setup/{FILE}"]
    path.write_bytes(ZIP[:-1])  # a damaged copy is fetched again
    assert fetch("5.0.1") == (path, False) and path.read_bytes() == ZIP


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ({"unsent": 5000}, "cut off"),
        ({"body": ZIP[:100] + b"x" + ZIP[101:]}, "another checksum"),
        ({"body": b"<html>Sign in</html>"}, "another checksum"),
        ({"status": 403}, "answered 403"),
        ({"address": None}, "could not be reached"),
    ],
)
def test_a_failed_download_leaves_no_trace(server, fault, said):
    vars(server).update(fault)
    told = command("import-moves", "--download", "--mirror", server.address or closed_port(), ok=False)
    assert said in told and "Nothing was changed" in told and f"evapdb import-moves {FILE}" in told
    assert not [path for path in Path().rglob("*") if path.is_file()] and not scratch_root().exists()


def test_a_busy_server_is_tried_four_times(server):
    server.busy = 3
    fetch()[0].unlink()
    assert len(server.asked) == 4
    server.status = 404
    with pytest.raises(evapdb.EvapdbError, match="answered 404"):
        fetch()
    assert len(server.asked) == 8


@pytest.mark.skipif(sys.platform != "linux", reason="SSL_CERT_FILE stands in for the system's store only there")
def test_the_systems_certificates_are_trusted(server, monkeypatch):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    server.httpd.socket = context.wrap_socket(server.httpd.socket, server_side=True)
    mirror = server.address.replace("http:", "https:")
    with pytest.raises(evapdb.EvapdbError, match="certificate is not trusted"):
        fetch(mirror=mirror)
    authority.cert_pem.write_to_path("agency.pem")
    monkeypatch.setenv("SSL_CERT_FILE", "agency.pem")
    assert fetch(mirror=mirror)[0].read_bytes() == ZIP


def test_mirrors_and_proxies_are_honoured(server, monkeypatch):
    fetch(mirror=f"{server.address}/own/copy.zip")[0].unlink()
    monkeypatch.setenv("EVAPDB_MIRROR", f"{server.address}/own/")
    fetch()[0].unlink()
    monkeypatch.setenv("HTTP_PROXY", server.address)
    fetch(mirror=(behind_it := closed_port()))
    assert server.asked == ["/own/copy.zip", f"/own/{FILE}", f"{behind_it}/{FILE}"]


def test_a_mirrors_password_is_not_shown(server):
    server.status = 401
    assert "secret" not in command(
        "import-moves", "--download", "--mirror", server.address.replace("//", "//me:secret@"), ok=False
    )


def test_a_release_with_no_checksum_must_be_a_whole_zip(server):
    server.body = ZIP[:100] + b"x" + ZIP[101:]
    with pytest.raises(evapdb.EvapdbError, match="not a whole zip"):
        fetch("6.0.0")
    server.body = ZIP
    with pytest.warns(evapdb.EvapdbWarning, match="No checksum is on record"):
        assert fetch("6")[0].name == fetch("MOVES6.0.0")[0].name == "movesdb20260729.zip"


@pytest.mark.parametrize(
    ("args", "said"),
    [
        ((), "either the path"),
        (("a.zip", "--download"), "either the path"),
        (("a.zip",), "--download fetches it"),
        (("a.zip", "--mirror", "x"), "go with --download"),
        (("--download", "2014"), "no release '2014'"),
        (("--download", "--sha256", "abc"), "64 hexadecimal digits"),
    ],
)
def test_nothing_is_downloaded_unasked(server, args, said):
    assert said in command("import-moves", *args, ok=False)
    assert server.asked == []


def test_a_second_import_comes_from_the_cache(shared, server, template):
    shutil.copy(template, "evap.duckdb")
    server.body = (REFERENCE / "movesdb-reference.zip").read_bytes()
    args = ("import-moves", "--download", "--sha256", hashlib.sha256(server.body).hexdigest())
    assert "is not an evapdb database" in command(*args, "--db", save("other.txt", "text"), ok=False)
    assert "Nothing was downloaded" in command(*args)
    assert value("SELECT description FROM layer WHERE layer = 'imported'") == FILE
    assert len(server.asked) == 1
