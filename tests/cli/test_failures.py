"""What goes wrong in the machine, and not in the input, gets a message too."""

import errno
from concurrent.futures import Executor, Future

import pytest
from loky.process_executor import TerminatedWorkerError

from small_market import market
from supplyshock import InputError, replicate
from supplyshock.runs.execution import pool, simulation
from support import command


@pytest.mark.parametrize(
    "error",
    [MemoryError(), OSError(errno.ENOMEM, "No memory"), RuntimeError("can't start new thread")],
)
def test_running_out_of_memory_is_said_in_a_sentence(monkeypatch, tmp_path, error):
    def fail(piece):
        raise error

    monkeypatch.setattr(simulation, "_run_piece", fail)
    result = command("run", "japan-2011", "--out", tmp_path)
    assert result.exit_code == 2
    assert "out of memory" in result.stderr
    assert f"Finished work is stored in {tmp_path}" in result.stderr


def test_a_worker_that_dies_is_said_in_a_sentence():
    class Dying(Executor):
        def submit(self, task):
            (future := Future()).set_exception(TerminatedWorkerError("SIGKILL(-9)"))
            return future

    with pytest.raises(InputError, match="workers: one of them died midway"):
        replicate(market(), workers=Dying())


def test_an_error_that_cannot_be_sent_back_arrives_as_its_text():
    class Odd(Exception):
        def __init__(self, part, why):
            super().__init__(f"{part} is {why}")

    def fail(task):
        raise Odd("steel", "late")

    with pytest.raises(RuntimeError, match="Odd: steel is late"):
        pool._Batch(fail, [0], None, sender=0)()
