import gc

import pytest
from hypothesis import HealthCheck, settings

from benchmarks.browser import chromium_on_path, launched

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# As in the command line. With numba loaded, the usual threshold costs a twentieth of the time.
gc.set_threshold(500_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker("browser")


# Playwright runs an event loop while it is open, which must not outlast the tests that use it.
@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="needs the extra [browser]")
    if not chromium_on_path():
        pytest.skip("there is no chromium on PATH")
    with playwright.sync_playwright() as driver:
        chromium = launched(driver)
        yield chromium
        chromium.close()
