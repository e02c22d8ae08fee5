"""What deploy/ holds: the demo, the examples, the Dask driver and the manifests."""

import csv
import re
import subprocess
import sys

import pytest
import yaml

import graphs
from clients import RINGS, SAMPLE, SAMPLE_FLAGS, closed_port, complaint, succeeded
from harness import BIN, PATIENCE, ROOT, environment, run, wait_until

DEPLOY = ROOT / "deploy"
DRIVER = [sys.executable, DEPLOY / "sharded_betweenness.py"]
OPTIONS = {"env": environment(), "text": True, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


def execute(*command):
    return subprocess.run(command, timeout=PATIENCE, **OPTIONS)


def test_the_tour_shows_all_six_queries_and_an_alert():
    shown = succeeded(execute(DEPLOY / "tour.sh", BIN, SAMPLE))
    for evidence in ("% path", "% component sizes", "% common interest", "% centrality",
                     ",".join(RINGS[1]), "\n3,art-dealer,shell-imports,casino % "):
        assert evidence in shown
    assert re.search(r"\n[a-z-]+,\d+\.\d{3}\n$", shown)


def test_the_python_example(start_server):
    address = start_server(*SAMPLE_FLAGS).address
    shown = succeeded(execute(sys.executable, DEPLOY / "examples" / "find_rings.py", address))
    assert shown.splitlines() == ["person 11 is 4 hops from person 1", *map(" -> ".join, RINGS)]


def test_the_cpp_example(start_server):
    command = [BIN.parent / "examples" / "central_people", start_server(*SAMPLE_FLAGS).address]
    assert succeeded(execute(*command, "Climbing")).splitlines() == [
        "person 7 has closeness 1", "person 5 has closeness 0.6", "person 8 has closeness 0.6"]
    assert "Chess" in complaint(execute(*command, "Chest"))


def test_shards_on_dask_survive_a_lost_replica(kith, start_server, tmp_path):
    ledger = graphs.write_ledger(tmp_path / "t.csv", graphs.random_ledger(6_000, 24_000))
    servers = [start_server("--transfers", ledger, "--threads", 1) for _ in range(3)]
    victim = servers[1]
    command = [*DRIVER, *(server.address for server in servers), "--shards", "3", "--top", "9000"]
    with subprocess.Popen(command, **OPTIONS) as driver:
        wait_until(victim.job_kinds)
        victim.kill()
        ranking, errors = driver.communicate(timeout=PATIENCE)
    assert driver.returncode == 0, errors
    sharded = list(csv.reader(ranking.splitlines()))
    single = list(csv.reader(kith("betweenness", "--top", 9000, server=servers[0]).stdout.split()))
    assert [account for account, _ in sharded] == [account for account, _ in single]
    assert [float(score) for _, score in sharded] == pytest.approx(
        [float(score) for _, score in single], abs=0.0011)


def test_the_driver_prints_what_the_client_prints(kith, start_server, certificates, tmp_path):
    names = ["=a", '"b,c"', "d\x1b\u202e", "é"]
    ledger = graphs.write_ledger(tmp_path / "t.csv", [(names[0], names[2], 9, 0),
                                                      *zip(names, names[1:], "123", "000")])
    (tmp_path / "token").write_text("open sesame\n")
    token = ["--token-file", tmp_path / "token"]
    server = start_server("--transfers", ledger, *token, "--tls-cert", certificates.server_cert,
                          "--tls-key", certificates.server_key)
    flags = ["--weight", "hops", "--tls-ca", certificates.ca, *token]
    assert succeeded(execute(*DRIVER, server.address, *flags)) == succeeded(
        kith("betweenness", *flags, server=server))


def test_the_driver_takes_filters_and_prints_notes_once(kith, start_server, tmp_path):
    server = start_server(*SAMPLE_FLAGS)
    (tmp_path / "known.txt").write_text('# Cleared\n"mill",,\n\nnobody\n')
    flags = ["--undirected", "--min-amount", "100", "--since", "2024-03-02", "--exclude", "casino",
             "--exclude-file", tmp_path / "known.txt"]
    sharded = execute(*DRIVER, server.address, *flags)
    single = kith("betweenness", *flags, server=server)
    assert sharded.stdout == single.stdout != ""
    assert sharded.stderr == single.stderr.replace("kith:", "sharded_betweenness:")
    assert sharded.stderr.count("nobody") == 1


def test_the_driver_refuses_different_data_or_no_replica(start_server, data):
    replicas = [start_server("--transfers", file).address for file in (data.rings, data.endless)]
    assert "different data" in complaint(execute(*DRIVER, *replicas))
    with closed_port() as address:
        assert "no replica" in complaint(execute(*DRIVER, address))


@pytest.mark.parametrize("prefix", ["KITHD_", "KITH_", None])
def test_the_container_serves_the_sample_only_if_no_data_is_named(tmp_path, prefix):
    (tmp_path / "kithd").write_text("#!/bin/sh\nexec /usr/bin/env\n")
    (tmp_path / "kithd").chmod(0o755)
    settings = {"PATH": tmp_path} | ({prefix + "TRANSFERS": "/data/t.csv"} if prefix else {})
    shown = succeeded(subprocess.run([DEPLOY / "container" / "entrypoint.sh"],
                                     **OPTIONS | {"env": environment(settings)}))
    assert ("/usr/share/kith/sample/" in shown) == (prefix is None)


def test_the_manifests_agree_with_the_server_and_each_other():
    def load(path):
        return yaml.safe_load((DEPLOY / path).read_text())

    pod = load("kubernetes/deployment.yaml")["spec"]["template"]
    (container,) = pod["spec"]["containers"]
    kubernetes = {variable["name"]: variable["value"] for variable in container["env"]}
    compose = load("compose/compose.yaml")["services"]["kith"]
    _, live = yaml.safe_load_all((DEPLOY / "kubernetes/live/statefulset.yaml").read_text())
    (writer,) = live["spec"]["template"]["spec"]["containers"]
    writing = {variable["name"]: variable["value"] for variable in writer["env"]}
    assert {"name": "journal", "mountPath": writing["KITH_JOURNAL"]} in writer["volumeMounts"]
    overlay = load("compose/compose.live.yaml")["services"]["kith"]
    assert overlay["volumes"] == ["journal:" + overlay["environment"]["KITH_JOURNAL"]]
    flags = re.findall(r"--([a-z-]+)", succeeded(run("kithd", "--help")))
    assert {*kubernetes, *writing, *compose["environment"], *overlay["environment"]} <= {
        "KITH_" + flag.upper().replace("-", "_") for flag in flags}

    assert load("kubernetes/service.yaml")["spec"]["selector"] == pod["metadata"]["labels"]
    assert container["image"] == writer["image"] == compose["image"] == ":".join(
        succeeded(run("kith", "--version")).split())
    (scrape,) = load("compose/prometheus.yml")["scrape_configs"]
    assert scrape["static_configs"][0]["targets"] == [
        compose["environment"]["KITH_METRICS_LISTEN"].replace("0.0.0.0", "kith")]
