import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice

import pytest

from small_market import STOCK, market
from supplyshock.runs import sweep
from supplyshock.runs.execution import pool, progress
from supplyshock.runs.execution.pool import Pool
from supplyshock.runs.execution.progress import Progress


def run_tasks(function, tasks, workers=None, compiled=False):
    with Pool(workers, Progress("", len(tasks)), compiled=compiled) as running:
        return list(running.map(function, tasks))


def make_all_work_long(monkeypatch):
    monkeypatch.setattr(pool, "_WORTH_PROCESSES_SECONDS", 0)
    monkeypatch.setattr(pool, "_BATCH_SECONDS", 1e-9)


def test_results_come_in_order_though_later_tasks_finish_first():
    second_is_done = threading.Event()

    def task(number):
        if number == 0:
            assert second_is_done.wait(30)
        second_is_done.set()
        return number

    assert run_tasks(task, range(100), 2, compiled=True) == list(range(100))


def test_tasks_are_drawn_only_as_they_are_needed():
    numbers = count()
    with Pool(2, Progress("", 100), compiled=True) as workers:
        assert list(islice(workers.map(abs, numbers), 3)) == [0, 1, 2]
    assert next(numbers) < 1000


def test_a_failing_task_raises_its_own_error():
    with pytest.raises(ZeroDivisionError):
        run_tasks(lambda number: 1 / number, [1, 0, 2])


def test_a_callers_executor_is_used_and_left_running():
    with ThreadPoolExecutor(2, thread_name_prefix="mine") as executor:
        (name,) = run_tasks(lambda _: threading.current_thread().name, [0], executor)
        assert name.startswith("mine")
        assert executor.submit(abs, -1).result() == 1


def test_short_work_starts_no_process():
    assert set(run_tasks(lambda _: os.getpid(), range(50), 2)) == {os.getpid()}


def test_long_python_work_moves_to_processes_and_gives_the_same_numbers(monkeypatch):
    grid, started, start = {STOCK: [0, 20]}, [], pool.processes
    expected = sweep(market(), grid, 100, workers=1).summary
    make_all_work_long(monkeypatch)
    monkeypatch.setattr(pool, "processes", lambda size: started.append(size) or start(size))
    assert sweep(market(), grid, 100, engine="mesa", workers=2).summary.equals(expected)
    assert started == [2]


def test_work_that_cannot_be_pickled_stays_in_this_process(monkeypatch):
    make_all_work_long(monkeypatch)
    lock = threading.Lock()
    assert set(run_tasks(lambda _: lock and os.getpid(), range(500), 2)) == {os.getpid()}


@pytest.mark.parametrize("terminal", [True, False])
def test_progress_tells_the_time_left(monkeypatch, capsys, caplog, terminal):
    now = time.monotonic()
    monkeypatch.setattr(progress, "monotonic", lambda: now)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    caplog.set_level("INFO", "supplyshock")
    bar = Progress("Sweeping", 100)
    for units in (1, 19, 20):
        now += 30
        bar.advance(units)
    bar.show()
    bar.close()
    printed = capsys.readouterr()
    # The last 20 units took 30 seconds, and 60 are left.
    assert "40%, 0:01:30 left" in (printed.err if terminal else caplog.text)
    assert not printed.out
