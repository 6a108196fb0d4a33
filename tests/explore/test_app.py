"""The app in a real browser. Its chain is small enough to follow by hand: see `CHAIN`."""

import pytest

from app_client import CHAIN, FAB, toml
from support import command_json

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=120_000)  # A first run compiles.


@pytest.fixture
def tab(browser, address):
    """Opens a tab. The test fails if any logs an error, or asks for anything but the app."""
    context, complaints = browser.new_context(viewport={"width": 1400, "height": 900}), []
    context.set_default_timeout(120_000)
    context.on("console", lambda message: complaints.append(message.text))
    context.on("weberror", lambda error: complaints.append(error.error.stack))
    ours = (address, "blob:")
    context.on("request", lambda asked: asked.url.startswith(ours) or complaints.append(asked.url))

    def open_tab(document=CHAIN):
        page = context.new_page()
        page.goto(address)
        if document:
            drop(page, {"radios.toml": toml(document)})
            page.wait_for_selector("#replay[data-ready]")
        return page

    yield open_tab
    context.close()
    assert not complaints


def drop(page, files):
    given = [{"name": name, "mimeType": "", "buffer": data} for name, data in files.items()]
    page.set_input_files("#files", given)


def card(page, metric):
    """Once all its replications are in."""
    return page.locator(f"#replay:not(.stale):has([data-done=true]) .key[data-metric={metric}] p")


def close_the_fab(page, weeks):
    page.locator(".node[data-site] .symbol").click()
    page.click("#break-it")
    page.fill('[name="outage duration"]', str(weeks))


def downloaded(page, button, folder):
    with page.expect_download() as download:
        page.click(button)
    download.value.save_as(file := folder / download.value.suggested_filename)
    return file


def test_break_it_mend_it_and_keep_it(tab, tmp_path):
    page = tab()
    assert page.inner_text("#title") == CHAIN["title"]
    # Two weeks of boards last for 2 of 6 weeks, so 4 of the 40 are late.
    close_the_fab(page, 6)
    expect(card(page, "demand_satisfied")).to_have_text("100.0% → 90.0%")
    expect(page.locator("#changes span")).to_have_text(f"{FAB} is closed for 6 weeks from week 5")
    expect(page.locator("#hurt li")).to_have_text("shop0 → 4")
    expect(page.locator(".node[data-site]")).to_have_attribute("data-states", "closed short")
    expect(page.locator(".node[data-agent=shop]")).to_have_attribute("data-states", "short")
    assert page.locator("#charts h3").all_inner_texts()[:2] == [
        *("Demand satisfied", "Revenue per week")
    ]

    page.click("#to-mend")
    page.check('[name="Stock at its buyers"]')
    page.fill('[name="Stock at its buyers cover"]', "3")
    expect(card(page, "demand_satisfied")).to_have_text("90.0% → 97.5%")
    page.check('[name="A second source"]')
    expect(card(page, "demand_satisfied")).to_have_text("90.0% → 100.0%")
    page.click("#changes li:last-child button")
    expect(page.locator('[name="A second source"]')).not_to_be_checked()

    page.click(".node[data-agent=shop] .symbol")
    for price, refused in [("-1", True), ("60", False)]:
        page.fill('[name="firms.shop.price"]', price)
        page.press('[name="firms.shop.price"]', "Enter")
        expect(page.locator("#problems")).to_be_visible(visible=refused)
        expect(page.locator('[name="firms.shop.price"]')).to_have_value("50" if refused else "60")
    expect(card(page, "revenue")).to_have_text("500.0 → 600.0")

    page.click("#to-keep")
    files = [downloaded(page, f"#keep-{each}", tmp_path) for each in ("before", "scenario")]
    summary = command_json("compare", *files)["summary"]
    costs = [row["mean"] for row in summary if (row["agent"], row["metric"]) == ("system", "cost")]
    shown = [float(each) for each in card(page, "cost").inner_text().split(" → ")]
    assert shown == pytest.approx(costs, rel=1e-3)
    assert "Replay of one sample path" in downloaded(page, "#keep-report", tmp_path).read_text(
        "utf8"
    )


def test_ask_for_a_ranking_and_a_plan(tab):
    page = tab(CHAIN | {"options": {"Fewer sales": {"cost": 99, "set": {"firms.shop.demand": 5}}}})
    page.click("#to-ask")
    page.click("#rank")
    # Of 8 weeks, the shop is short for all, the fab leaves it short for 6 and the cases for 2.
    expect(page.locator("#ranking b")).to_have_text(["shop", FAB, "cases"])
    page.click("#ranking li:nth-child(2) button")
    expect(card(page, "demand_satisfied")).to_have_text("100.0% → 85.0%")

    page.fill("[name=budget]", "30")
    page.click("#harden")
    page.click("#apply")
    expect(page.locator("#changes .change")).to_contain_text("The plan for")
    expect(card(page, "demand_satisfied")).to_have_text("85.0% → 100.0%")
    page.click("#changes .change button")

    page.click("#to-mend")
    page.check('[name="option Fewer sales"]')
    expect(card(page, "revenue")).to_have_text("500.0 → 250.0")


def test_a_long_question_shows_its_progress_and_can_be_cancelled(tab, endless):
    page = tab()
    page.click("#to-ask")
    page.click("#rank")
    expect(page.locator("#running span")).to_have_text("Waiting")
    page.click("#cancel")
    expect(page.locator("#running")).to_be_hidden()
    assert endless[1].acquire(timeout=20)


def test_a_bad_upload_is_shown_by_cell_and_can_be_mended(tab):
    page, links = tab(None), b"supplier,customer\n<u>mill</u>,shop\n"
    nodes = b"name,demand_mean,capacity\n<u>mill</u>,,lots\nshop,5,\n"
    drop(page, {"nodes.csv": nodes, "links.csv": links})
    expect(page.locator("#refused b")).to_have_text("nodes.csv, row 2, column capacity: ")
    drop(page, {"nodes.csv": nodes.replace(b"lots", b"9"), "links.csv": links})
    expect(page.locator(".node .name")).to_have_text(["<u>mill</u>", "shop"])


def test_two_tabs_keep_their_own_what_ifs(tab):
    one, other = tab(), tab()
    close_the_fab(one, 4)
    close_the_fab(other, 12)
    expect(card(one, "demand_satisfied")).to_have_text("100.0% → 95.0%")
    expect(card(other, "demand_satisfied")).to_have_text("100.0% → 75.0%")


def test_a_lane_is_shut_and_opened_again_by_keyboard_alone(tab):
    page = tab()

    def reach(selector, key="Tab"):
        for _ in range(60):
            if page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                return
            page.keyboard.press(key)
        pytest.fail(f"{key} never reaches {selector}")

    reach("#search")
    page.keyboard.type("cases\n")
    for selector in ("#chosen summary", "#chosen details button"):
        page.wait_for_selector(selector)
        reach(selector, "Shift+Tab" if "summary" in selector else "Tab")
        page.keyboard.press("Enter")
    page.wait_for_selector("#break-it:text('Shut it')")
    reach("#break-it")
    for key in ("Enter", "Tab", "ArrowRight", "ArrowRight"):
        page.keyboard.press(key)
    # Six weeks of cases last for 6 of 10 weeks.
    expect(card(page, "demand_satisfied")).to_have_text("100.0% → 90.0%")
    expect(page.locator("#symbols")).to_contain_text("lane shut")
    reach("#to-break", "Shift+Tab")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#mend")).to_be_visible()
    reach("#changes button")
    page.keyboard.press("Enter")
    expect(card(page, "demand_satisfied")).to_have_text("100.0%")


def test_a_click_on_a_link_chooses_its_lane(tab):
    page = tab()
    ends = [page.locator(f".node[data-agent={n}] .shape").bounding_box() for n in ("cases", "shop")]
    sides = [("x", "width"), ("y", "height")]
    page.mouse.click(*(sum(end[at] + end[size] / 2 for end in ends) / 2 for at, size in sides))
    expect(page.locator("#chosen h2")).to_have_text("cases → shop")


def test_nissans_stock_moves_beliefs_relocation_and_market_share(tab):
    page = tab(None)
    page.click("[data-example=japan-2011]")
    page.click(".node[data-agent=Nissan] .symbol")
    page.click("#to-mend")
    page.fill('[name="slide firms.Nissan.raw_stock"]', "80")
    # With more stock it buys less elsewhere, so its own supplier believes so less, and stays.
    for metric, agent, verdict in [
        ("market_share", "Nissan", "better"),
        ("theta", "NissanJapan", "lower"),
        ("moved", "NissanJapan", "lower"),
    ]:
        key = f".key[data-metric={metric}][data-agent={agent}] [data-verdict={verdict}]"
        expect(page.locator(key)).to_be_visible()
