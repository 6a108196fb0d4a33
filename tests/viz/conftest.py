import pytest

from supplyshock.viz.drawing.style import blank


@pytest.fixture
def ax():
    return blank()


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if it logs an error or asks for anything but itself."""
    page, complaints = browser.new_page(), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.stack))
    page.on("request", lambda asked: asked.is_navigation_request() or complaints.append(asked.url))

    def open_report(file, width=1280):
        page.set_viewport_size({"width": width, "height": 900})
        page.goto(file.as_uri())
        page.wait_for_selector("#replay:not([data-ready])", state="detached")
        return page

    yield open_report
    page.close()
    assert not complaints
