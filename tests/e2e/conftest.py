"""Fixtures for the end-to-end tests."""

import subprocess
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

import graphs
import harness


@pytest.fixture
def start_server():
    """Starts servers like harness.Server. Those still running after the test must stop cleanly."""
    with ExitStack() as servers:
        yield lambda *flags, **options: servers.enter_context(harness.Server(*flags, **options))


@pytest.fixture
def kith():
    """Runs the client, against `server` if given, and returns the completed process."""
    def run(*arguments, server=None, **options):
        address = ["--server", server.address] if server else []
        return harness.run("kith", *address, *arguments, **options)
    return run


@pytest.fixture(scope="session")
def data(tmp_path_factory):
    """Paths of the graphs in graphs.py. Tests must not change them."""
    folder = tmp_path_factory.mktemp("graphs")
    return SimpleNamespace(
        village=graphs.write_village(folder / "village"),
        long_ring=graphs.write_long_ring(folder / "long_ring"),
        rings=graphs.write_ledger(folder / "rings.csv", graphs.RINGS),
        endless=graphs.write_ledger(folder / "endless.csv", graphs.complete_ledger(40)),
        tangle=graphs.write_ledger(folder / "tangle.csv", graphs.random_ledger(100_000, 400_000)))


@pytest.fixture(scope="session")
def certificates(tmp_path_factory):
    """PEM files: an authority, what it signed for 127.0.0.1 and a client, and a stranger's pair."""
    folder = tmp_path_factory.mktemp("certificates")

    def issue(name, *options):
        cert, key = folder / f"{name}.pem", folder / f"{name}.key"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-nodes", "-days", "2", "-subj",
                        f"/CN={name}", "-out", cert, "-keyout", key, *options],
                       check=True, capture_output=True)
        return cert, key

    files = SimpleNamespace()
    files.ca, ca_key = issue("authority")
    signed = ["-CA", files.ca, "-CAkey", ca_key, "-addext", "basicConstraints=CA:FALSE"]
    files.server_cert, files.server_key = issue(
        "server", *signed, "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost")
    files.client_cert, files.client_key = issue("client", *signed)
    files.stranger_cert, files.stranger_key = issue("stranger")
    return files
