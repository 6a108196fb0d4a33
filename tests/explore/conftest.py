import threading

import pytest

from app_client import CHAIN, toml, upload
from supplyshock.explore import server
from supplyshock.runs.execution.progress import Progress


@pytest.fixture(scope="package")
def address():
    """That of one server for all these tests, on a free port of 127.0.0.1."""
    app = server.Server()
    thread = threading.Thread(target=app.run)
    thread.start()
    yield app.address
    app.stop()
    thread.join()


@pytest.fixture
def endless(address, monkeypatch):
    """A request whose work never ends by itself, and a semaphore that counts those that ended."""
    ended = threading.Semaphore(0)

    def work(*_):
        try:
            while not threading.Event().wait(0.01):
                Progress("Waiting").show()
        finally:
            ended.release()

    monkeypatch.setitem(server._ANSWERS, "rank", work)
    return {"chain": upload(address, {"a.toml": toml(CHAIN)})["chain"]}, ended
