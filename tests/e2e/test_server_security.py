"""TLS, mutual TLS and the bearer token."""

import grpc
import pytest
from grpc import StatusCode

from calls import count_cycles, find_path, run_batch
from harness import Client, failure, run

TOKEN = "correct-horse-battery"


@pytest.fixture
def token_file(tmp_path):
    (tmp_path / "token").write_text(TOKEN + "\n")
    return tmp_path / "token"


def connect(server, authority, cert=None, key=None):
    files = [path and path.read_bytes() for path in (authority, key, cert)]
    return Client(server.address, grpc.ssl_channel_credentials(*files))


def assert_turned_away(client):
    assert failure(lambda: find_path(client)).code() == StatusCode.UNAVAILABLE


def test_tls(start_server, data, certificates):
    server = start_server("--social", data.village, "--tls-cert", certificates.server_cert,
                          "--tls-key", certificates.server_key)
    assert find_path(connect(server, certificates.ca)).hops == 3
    assert_turned_away(Client(server.address))


def test_mutual_tls(start_server, data, certificates):
    files = certificates
    server = start_server("--social", data.village, "--tls-cert", files.server_cert,
                          "--tls-key", files.server_key, "--tls-client-ca", files.ca)
    assert find_path(connect(server, files.ca, files.client_cert, files.client_key)).hops == 3
    assert_turned_away(connect(server, files.ca))
    assert_turned_away(connect(server, files.ca, files.stranger_cert, files.stranger_key))


def test_every_kind_of_call_needs_the_token(start_server, data, token_file):
    server = start_server("--social", data.village, "--transfers", data.rings,
                          "--token-file", token_file)
    for call in (find_path, run_batch, count_cycles, Client.get_status):
        assert failure(lambda: call(server)).code() == StatusCode.UNAUTHENTICATED
    assert server.health() == "SERVING"  # Probes have no token.


def test_the_token_is_checked_and_never_logged(start_server, data, token_file):
    server = start_server("--social", data.village, "--token-file", token_file,
                          "--log-level", "debug")

    def offer(token):
        return find_path(server, metadata=[("authorization", f"Bearer {token}")])

    assert offer(TOKEN).hops == 3
    assert failure(lambda: offer(TOKEN + "s")).code() == StatusCode.UNAUTHENTICATED
    server.stop()
    assert "UNAUTHENTICATED" in server.log() and TOKEN not in server.log()


def test_unusable_files_are_named_and_not_quoted(data, certificates, token_file, tmp_path):
    (tmp_path / "empty").write_text("\n")
    cert, key = certificates.server_cert, certificates.server_key
    for flags, cause in [
        (["--token-file", tmp_path / "missing"], "No such file"),
        (["--token-file", tmp_path], "Is a directory"),
        (["--token-file", tmp_path / "empty"], "empty"),
        (["--token-file", key], "one line"),
        (["--tls-key", key, "--tls-cert", token_file], "not a PEM certificate"),
        (["--tls-cert", cert, "--tls-key", token_file], "not an unencrypted PEM key"),
        (["--tls-cert", cert, "--tls-key", certificates.client_key], "not the key of"),
        (["--tls-cert", cert, "--tls-key", key, "--tls-client-ca", key], "not a PEM certificate"),
    ]:
        result = run("kithd", "--listen", "127.0.0.1:0", "--social", data.village, *flags)
        assert result.returncode == 1
        assert f"{flags[-2]} {flags[-1]}: " in result.stderr and cause in result.stderr
        assert TOKEN not in result.stderr and "PRIVATE KEY" not in result.stderr
