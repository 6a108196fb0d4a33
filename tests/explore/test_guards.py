"""What the app refuses. Each request goes to the tests' own server, and each file is their own."""

import json
import socket
import threading
from urllib.parse import urlsplit

import pytest

from app_client import CHAIN, ask, frames, sent, toml, upload
from supplyshock.explore import limits, server
from support import command

SECRET = "4242"


@pytest.fixture
def private(tmp_path):
    """A folder of tables that would load, if the app were to read them."""
    (tmp_path / "nodes.csv").write_text(f"name,demand_mean\nshop,{SECRET}\n")
    (tmp_path / "demand.csv").write_text(f"site,part,demand_mean\nshop,radio,{SECRET}\n")
    (tmp_path / "sources.csv").write_text("part,supplier,site\nradio,works,shop\n")
    return tmp_path


def status(address, *request, **more):
    with sent(address, *request, **more) as response:
        return response.status


def test_it_needs_the_token(address):
    root = f"http://{urlsplit(address).netloc}/"
    assert root.startswith("http://127.0.0.1:")
    assert status(address) == status(address, "app.js") == 200
    for wrong in (root, f"{root}app.js", f"{address[:-2]}/", f"{address[:-1]}x/", f"{root}%C3%A9/"):
        assert status(wrong) == status(wrong, "open", {"example": "xu-2015"}) == 403


@pytest.mark.parametrize(
    "header",
    [
        ("Host", "rebound.invalid:{port}"),
        ("Host", "127.0.0.1.invalid:{port}"),
        ("Host", "127.0.0.1:1"),
        ("Origin", "https://other.invalid"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_it_refuses_other_hosts_and_origins(address, header):
    headers = {header[0]: header[1].format(port=urlsplit(address).port)}
    assert status(address, "open", {"example": "xu-2015"}, headers=headers) == 403


def test_it_serves_no_file_but_its_own_and_allows_no_other_source(address):
    assert status(address, "../app.js") == status(address, "scripts/opening.js") == 404
    with sent(address) as response:
        assert (
            "default-src 'none'; script-src 'self'" in response.headers["Content-Security-Policy"]
        )


@pytest.mark.parametrize("way", ["{folder}", "../" * 12 + "{folder}", "..\\" * 12 + "{folder}"])
def test_an_upload_reads_no_other_file(address, private, way):
    folder = way.format(folder=private.as_posix())
    series = {"kind": "series", "file": f"{folder}/nodes.csv", "column": "demand_mean"}
    for keys in (
        {"nodes": f"{folder}/nodes.csv"},
        {"nodes": f"{folder}/node.csv"},
        {"workbook": f"{folder}/nodes.csv"},
        {"tables": folder},
        {"sources": f"{folder}/sources.csv", "demand": f"{folder}/demand.csv"},
        {"firms": {"shop": {"demand": series}}},
    ):
        answer = upload(address, {"scenario.toml": toml({"world": "network", **keys})})
        assert answer["problems"]
        assert SECRET not in str(answer) and "Did you mean" not in str(answer)


def test_a_changed_value_or_an_option_reads_no_file(address, private):
    chain = upload(address, {"scenario.toml": toml(CHAIN)})["chain"]
    series = {"kind": "series", "file": str(private / "nodes.csv"), "column": "demand_mean"}
    typed = ", ".join(f"{key} = '{value}'" for key, value in series.items())
    for change in (
        {"path": "firms.shop.demand", "text": f"{{ {typed} }}"},
        {"words": "", "values": {"firms.shop.demand": series}},
    ):
        assert "not among the files" in str(ask(address, "scenario", chain=chain, changes=[change]))
    options = {"options": {"peek": {"cost": 1, "set": {"firms.shop.demand": series}}}}
    assert "not among the files" in str(upload(address, {"a.toml": toml(CHAIN | options)}))
    # By itself this option reads nothing. It would once the other had added a firm.
    hidden = {"firms.*.demand": series, "firms.shop.demand": 10}
    sets = {"add": {"firms.kiosk": {"demand": 1}}, "peek": hidden}
    options = {"options": {name: {"cost": 1, "set": values} for name, values in sets.items()}}
    chain = upload(address, {"a.json": json.dumps(CHAIN | options).encode()})["chain"]
    assert "name a file" in str(ask(address, "harden", chain=chain, duration=4, budget=9))


def test_an_example_is_never_a_path(address, private):
    assert "no such example" in str(ask(address, "open", example=str(private)))


@pytest.mark.parametrize("name", ["../up.csv", "a/b.csv", "a\\b.csv", "C:x.csv", "NUL.csv", "x.py"])
def test_an_upload_is_of_tables_with_plain_names(address, name):
    (problem,) = upload(address, {name: b"name\nshop\n"})["problems"]
    assert problem["message"].startswith("is not a")


def test_files_of_one_upload_can_name_each_other(address):
    series = {"kind": "series", "file": "sales.csv", "column": "units"}
    document = {"world": "network", "periods": 2, "firms": {"shop": {"demand": series}}}
    opened = upload(address, {"mine.toml": toml(document), "sales.csv": b"units\n7\n9\n"})
    assert opened["title"] == "mine"
    assert "7.0,\n    9.0" in ask(address, "scenario", chain=opened["chain"])["text"]


def test_uploads_requests_and_scenarios_have_limits(address, monkeypatch):
    assert "up to 20 files" in str(upload(address, {f"{n}.csv": b"" for n in range(21)}))
    assert "too large" in str(upload(address, {"a.toml": toml(CHAIN | {"periods": 10**7})}))
    assert status(address, "replay", b"[") == 400
    monkeypatch.setattr(limits, "REQUEST_BYTES", 100)
    assert status(address, "replay", b" " * 200) == 413


def test_a_newer_request_cancels_an_older_one_of_its_own_tab_and_so_does_leaving(address, endless):
    body, ended = endless
    with sent(address, "rank?slot=one", body) as older:
        assert "progress" in next(frames(older))
        with sent(address, "rank?slot=two", body) as other:
            assert "progress" in next(frames(other))
            assert not ended.acquire(blocking=False)
            assert "text" in ask(address, "scenario?slot=one", **body)
            assert all("progress" in each for each in frames(older))
            assert ended.acquire(timeout=20) and not ended.acquire(blocking=False)
    assert ended.acquire(timeout=20)


def test_a_job_has_a_limit_of_time(address, endless, monkeypatch):
    monkeypatch.setattr(limits, "JOB_SECONDS", 0.05)
    assert "Run it on the command line" in str(ask(address, "rank", **endless[0]))


def test_too_many_changes_are_refused_with_the_limit(address):
    chain = ask(address, "open", example="serial-chain")["chain"]
    changes = [{"path": "periods", "text": "9"}] * (limits.CHANGES + 1)
    assert "up to 200 changes" in str(ask(address, "scenario", chain=chain, changes=changes))


def test_the_command_says_when_its_port_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = command("explore", "--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 2
    assert "Name another" in result.stderr


def test_the_command_prints_its_address_and_opens_it_unless_told_not_to(monkeypatch):
    opened = []
    seen = threading.Event()
    monkeypatch.setattr("webbrowser.open", lambda address: (opened.append(address), seen.set()))
    monkeypatch.setattr(server.Server, "run", lambda self: self._socket.close())
    assert "http://127.0.0.1:" in command("explore", "xu-2015", "--no-browser").stdout
    printed = command("explore").stdout
    assert seen.wait(20) and len(opened) == 1 and opened[0] in printed
