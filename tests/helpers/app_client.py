"""Talks to a test's own server as the app's page does, and a small chain to ask about."""

import base64
import json
import struct
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

import tomli_w

FAB = "<b>Fab</b> & Co"
# Ten a week, with two weeks of boards at the shop. Nothing takes any time.
CHAIN = {
    "world": "network",
    "title": "</title><i>Radios</i>",
    "time_unit": "week",
    "currency": "EUR",
    "periods": 40,
    "replications": 20,
    "suppliers": {
        "chips": {"site": FAB, "holding_cost": 0.1},
        "boards": {"site": FAB, "suppliers": ["chips"], "holding_cost": 0.2},
        "cases": {"holding_cost": 0.1},
    },
    "firms": {
        "shop": {
            "demand": 10,
            "price": 50,
            "stockout_cost": 4,
            "holding_cost": 1,
            "safety_stock": 0,
            "suppliers": {"boards": {"cover": 2}, "cases": {"cover": 6}},
        }
    },
}


def toml(document):
    return tomli_w.dumps(document).encode()


@contextmanager
def sent(address, what="", body=None, headers=()):
    url = urlsplit(address)
    with closing(HTTPConnection(url.hostname, url.port, timeout=120)) as connection:
        data = body if isinstance(body, bytes | None) else json.dumps(body).encode()
        connection.request("GET" if body is None else "POST", url.path + what, data, dict(headers))
        with connection.getresponse() as response:
            yield response


def frames(response):
    while head := response.read(8):
        text, arrays = struct.unpack("<II", head)
        yield json.loads(response.read(text))
        response.read(arrays)


def ask(address, what, **body):
    """The last frame of an answer."""
    with sent(address, what, body) as response:
        return list(frames(response))[-1]


def upload(address, files):
    return ask(address, "open", files={n: base64.b64encode(b).decode() for n, b in files.items()})
