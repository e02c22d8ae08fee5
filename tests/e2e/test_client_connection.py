"""How `kith` reaches servers: failures, TLS, tokens and replicas."""

import json

import pytest

import graphs
from clients import SAMPLE, SAMPLE_FLAGS, closed_port, complaint, running_kith, succeeded
from harness import PATIENCE, wait_until

COMMANDS = [["status"], ["cycles"], ["betweenness"], ["batch", SAMPLE / "queries.txt"]]


def addresses(servers):
    return ",".join(server.address for server in servers)


@pytest.mark.parametrize("command", COMMANDS)
def test_an_unreachable_server_gives_one_line(kith, command):
    with closed_port() as address:
        assert complaint(kith("--server", address, *command)) == (
            f"kith: cannot reach a server at {address}: Connection refused; is kithd running?")


def test_finds_a_server_by_name_and_ignores_proxies(kith, start_server):
    port = start_server(*SAMPLE_FLAGS).address.split(":")[1]
    with closed_port() as proxy:
        result = kith("--server", f"localhost:{port}", "status",
                      env={"grpc_proxy": f"http://{proxy}", "no_proxy": ""})
    assert "serving" in succeeded(result)


def test_the_addresses_of_a_name_are_replicas_whose_data_is_not_mixed(kith, start_server, data,
                                                                      tmp_path):
    port = start_server("--social", data.village).address.split(":")[1]
    other = graphs.write_network(tmp_path, person_knows_person=[(1, 4)])
    start_server("--social", other, "--listen", f"127.0.0.2:{port}")
    (tmp_path / "hosts").write_text("127.0.0.1 replicas.test\n127.0.0.2 replicas.test\n")
    own_hosts = {"LD_PRELOAD": "libnss_wrapper.so", "NSS_WRAPPER_HOSTS": tmp_path / "hosts",
                 "NSS_WRAPPER_DISABLE_DEEPBIND": 1, "ASAN_OPTIONS": "verify_asan_link_order=0"}
    result = kith("--server", f"replicas.test:{port}", "batch", "-", env=own_hosts,
                  input="query1(1, 4, -1)\n" * 99_000)
    assert result.returncode == 1 and "different data" in result.stderr
    assert len(set(result.stdout.split())) == 1


def test_tls(kith, start_server, certificates):
    server = start_server(*SAMPLE_FLAGS, "--tls-cert", certificates.server_cert,
                          "--tls-key", certificates.server_key)

    def status(*flags):
        return kith("status", *flags, server=server)

    assert "serving" in succeeded(status("--tls-ca", certificates.ca))
    assert "serving" in succeeded(status("--tls-ca", certificates.ca, "--tls-name", "localhost"))
    assert "pass --tls-ca" in complaint(status())
    assert "--tls-ca signed" in complaint(status("--tls-ca", certificates.stranger_cert))
    assert "--tls-ca signed" in complaint(status("--tls"))
    assert "--tls-name" in complaint(status("--tls-ca", certificates.ca, "--tls-name", "other"))
    assert "cannot set up TLS" in complaint(status(
        "--tls-cert", certificates.client_cert, "--tls-key", certificates.stranger_key))
    assert "holds no CERTIFICATE" in complaint(status("--tls-ca", certificates.server_key))


def test_mutual_tls_with_replicas(kith, start_server, certificates):
    servers = [start_server(*SAMPLE_FLAGS, "--tls-cert", certificates.server_cert, "--tls-key",
                            certificates.server_key, "--tls-client-ca", certificates.ca)
               for _ in range(2)]

    def top(cert=None, key=None):
        identity = ["--tls-cert", cert, "--tls-key", key] if cert else []
        return kith("betweenness", "--top", 1, "--server", addresses(servers),
                    "--tls-ca", certificates.ca, *identity)

    assert succeeded(top(certificates.client_cert, certificates.client_key))
    assert "--tls-cert" in complaint(top())
    assert "--tls-cert" in complaint(top(certificates.stranger_cert, certificates.stranger_key))
    assert "--tls-key" in complaint(top(certificates.client_cert, certificates.stranger_key))


@pytest.mark.parametrize("command", COMMANDS)
def test_token(kith, start_server, tmp_path, command):
    token = tmp_path / "token"
    token.write_text("open sesame\n")
    server = start_server(*SAMPLE_FLAGS, "--token-file", token)
    assert succeeded(kith(*command, server=server, env={"KITH_TOKEN_FILE": token}))
    assert "pass --token-file" in complaint(kith(*command, server=server))
    for wrong, cause in [("open barley", "refused the token"), ("barley\nrye", "one line")]:
        token.write_text(wrong)
        line = complaint(kith(*command, "--token-file", token, server=server))
        assert cause in line and "barley" not in line


def test_a_batch_survives_the_loss_of_one_of_three_replicas(start_server, data, tmp_path):
    servers = [start_server("--social", data.long_ring, "--metrics-listen", "127.0.0.1:0")
               for _ in range(3)]
    hops = [number * 7 % 101 for number in range(100_000)]
    file = tmp_path / "q.txt"
    file.write_text("".join(f"query1(0, {far}, -1)\n" for far in hops))
    with running_kith(addresses(servers), "batch", file) as batch:
        # The pipe holds far fewer than all answers, so the client is still at work after these.
        answers = [batch.stdout.readline() for _ in range(20_000)]
        for server in servers:
            assert any("RunBatch" in name and calls for name, calls in server.metrics().items())
        servers[1].kill()
        answers += batch.stdout.readlines()
        assert (batch.wait(PATIENCE), batch.stderr.read()) == (0, "")
    assert list(map(int, answers)) == hops


def test_a_job_starts_again_when_its_replica_is_lost(start_server, data):
    servers = [start_server("--transfers", data.tangle) for _ in range(2)]
    with running_kith(addresses(servers), "betweenness") as client:
        (busy,) = wait_until(lambda: [server for server in servers if server.job_kinds()])
        wait_until(lambda: busy.get_status().jobs[0].running_seconds > 0.5)
        busy.kill()
        servers.remove(busy)
        wait_until(servers[0].job_kinds)
        servers[0].kill()
        assert client.wait(PATIENCE) == 1


def test_status_asks_each_replica(kith, start_server):
    servers = [start_server(*SAMPLE_FLAGS) for _ in range(2)]
    with closed_port() as lost:
        result = kith("--server", f"{lost},{addresses(servers)}", "status", "--format", "json")
    assert [json.loads(line)["server"] for line in result.stdout.splitlines()] == [
        server.address for server in servers]
    assert result.returncode == 1 and f"cannot reach a server at {lost}:" in result.stderr
