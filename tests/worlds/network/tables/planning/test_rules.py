"""How planning tables become a network."""

import os
import random

import numpy as np
import pandas as pd
import pytest

from company_files import loaded, network
from planning_tables import TABLES, company, written
from supplyshock.runs import replicate, stress
from supplyshock.worlds import from_tables, load
from support import estimate, refusal

pytestmark = pytest.mark.filterwarnings("ignore::supplyshock.worlds.InputWarning")

WEEKS = 'time_unit = "week"\n'


def random_company(seed):
    """A network that is written from its vendors down, and the tables that say the same."""
    chance, rows = random.Random(seed), {name: [] for name in (*TABLES, "sites")}
    stages, sites, held = {}, {}, {"P": [], "Q": []}

    def stock(part, site, **keys):
        own = chance.choice([{}, {"cover": chance.randint(1, 3)}, {"on_hand": 500}]) | keys
        rows["stock"].append({"site": site, "part": part, "unit_cost": 5, **own})
        none = {} if own.keys() & {"cover", "on_hand"} else {"safety_stock": 0}
        stages[f"{part} @ {site}"] = {"site": site, "unit_cost": 5, **own, **none, "suppliers": {}}
        return stages[f"{part} @ {site}"]

    def buy(part, site, suppliers):
        stage, kind = stock(part, site), chance.choice(["share", "rank"])
        stage["capacity_use"] = 0
        for place, supplier in enumerate(suppliers, 1):
            link = {"lead_time": chance.randint(0, 3), kind: place}
            link |= chance.choice([{}, {}, {"min_order": 40}])
            rows["sources"].append({"part": part, "supplier": supplier, "site": site, **link})
            stages.setdefault(f"{part} @ {supplier}", {"site": supplier, "safety_stock": 0})
            stage["suppliers"][f"{part} @ {supplier}"] = {"item": part, **link}
        return stage

    for plant, parts in held.items():
        for part in (f"{n:03}" for n in range(1, 5)):
            buy(part, plant, chance.sample("UVW", chance.randint(1, 2)))
            parts.append(part)
    for part in ("A", "B", "C", "D"):
        general = {each: chance.randint(1, 3) for each in chance.sample(held["P"], 2)}
        special = {chance.choice(held["Q"]): 2} if chance.random() < 0.5 else {}
        rows["bom"] += [{"part": part, "component": c, "quantity": q} for c, q in general.items()]
        rows["bom"] += [{"part": part, "component": c, "quantity": 2, "site": "Q"} for c in special]
        for plant, recipe in (("P", general), ("Q", general | special)):
            links = stock(part, plant, processing_time=chance.randint(0, 2))["suppliers"]
            links |= {f"{c} @ {plant}": {"item": c, "quantity": q} for c, q in recipe.items()}
            held[plant].append(part)
    firms = {}
    for part in chance.sample("ABCD", 2):
        buy(part, "DC", chance.sample("PQ", chance.randint(1, 2)))
    for name in [name for name in stages if name.endswith("DC")] + ["A @ P"]:
        (part, site), mean = name.split(" @ "), chance.randint(5, 20)
        rows["demand"].append({"site": site, "part": part, "demand_mean": mean, "demand_sd": 3})
        firms[name] = stages[name] | {"demand": {"kind": "gamma", "mean": mean, "sd": 3}}
    needed = set(firms)
    for name in reversed(stages):
        needed |= set(stages[name].get("suppliers", ())) if name in needed else set()
    needed |= {each for name in needed for each in stages[name].get("suppliers", ())}
    for site in sorted({stages[name]["site"] for name in needed}):
        chances = {"fail_prob": 0.05, "repair_prob": 0.5}
        rows["sites"].append({"site": site, "capacity": 3000, **chances})
        sites[site] = {"capacity": 3000, "disruption": {"kind": "markov", **chances}}
    suppliers = {name: stages[name] for name in sorted(needed - set(firms))}
    by_hand = {"reroute": True, "allocation": "fair", "warmup": "auto", "world": "network"}
    by_hand |= {"sites": sites, "suppliers": suppliers, "firms": firms}
    shuffled = {name: chance.sample(each, len(each)) for name, each in rows.items()}
    return {name: pd.DataFrame(each) for name, each in shuffled.items()}, by_hand


@pytest.mark.parametrize("seed", range(8))
def test_random_tables_give_the_results_of_the_network_written_by_hand(seed):
    tables, by_hand = random_company(seed)
    keys = {"periods": 30, "time_unit": "week", "holding_rate": 0.2}
    ours, theirs = from_tables(**tables, keys=keys), load(by_hand | keys)
    assert ours == theirs
    np.testing.assert_allclose(*(replicate(s, 2, workers=1).values for s in (ours, theirs)), 1e-9)


def test_a_clean_company_loads_in_silence_and_meets_its_demand():
    scenario, said = company()
    assert said == ""
    assert scenario.chain().mean_demand["Wheel @ Bolt"] == pytest.approx(10 * 2 * 0.7)
    result = replicate(scenario, 1)
    assert estimate(result, "system", "revenue")["mean"] == pytest.approx(4000)
    assert estimate(result, "Frame @ Plant", "on_hand")["mean"] == pytest.approx(30)


def test_what_leads_to_no_demand_is_counted_and_what_has_no_source_is_named():
    bom = TABLES["bom"] + "Bike,Bell,1\nTandem,Frame,2\nTandem,Tube,1\n"
    scenario, said = company(bom=bom, stock=TABLES["stock"] + "Plnt,Wheel,5,\n")
    assert "Tandem @ Plant" not in scenario.stages()
    assert '2 parts ("Tandem" and "Tube"), and 1 part at a site that does not need it' in said
    assert (
        'neither a source nor components, so supply is taken as unlimited: "Bell @ Plant"' in said
    )


def test_a_vendor_makes_nothing_of_the_bill_of_materials_until_it_has_rows_of_its_own():
    bom = TABLES["bom"] + "Frame,Tube,3\n"
    assert not company(bom=bom)[0].suppliers["Frame @ Acme"].suppliers
    scenario, _ = company(bom=bom, sources=TABLES["sources"] + "Tube,Mill,Acme,4,\n")
    assert scenario.chain().mean_demand["Tube @ Mill"] == 30


def test_a_cycle_is_refused_with_its_parts():
    said = refusal(written(bom=TABLES["bom"] + "Bike,Kit,1\nKit,Bike,1\n"))
    assert "bom.csv, row 5, column component" in said or "bom.csv, row 4, column component" in said
    assert "Bike @ Plant -> Kit @ Plant -> Bike @ Plant" in said


@pytest.mark.parametrize(
    ("table", "more", "message"),
    [
        ("stock", "Plant,Wheel,-5,\n", "stock.csv, row 4, column on_hand: is -5"),
        ("stock", "Shop,Bike,20,250\n", 'row 4, column part: repeats "Bike", "Shop" of row 2'),
        ("stock", ",Wheel,5,\n", "stock.csv, row 4, column site: is empty"),
        ("bom", "Bike,Bell,two\n", 'bom.csv, row 4, column quantity: is "two"'),
        ("sources", "Frame,Dent,Plant,soon,\n", 'sources.csv, row 6, column lead_time: is "soon"'),
        (
            "sources",
            "Frame,Plant,Plant,1,\n",
            "row 6, column supplier: is the site that it supplies",
        ),
        ("demand", "Shop,Wheel,3,free\n", 'demand.csv, row 3, column price: is "free"'),
        ("sites", "site,capacity\nPlant,lots\n", 'sites.csv, row 2, column capacity: is "lots"'),
    ],
)
def test_an_error_names_its_cell(table, more, message):
    assert message in refusal(written(**{table: TABLES.get(table, "") + more}))


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        ("500,100,", {"on_hand": 500}),
        ("20,100,", {"safety_stock": 100}),
        (",0,95", {"service_level": 0.95}),
        (",,", {"safety_stock": 0}),
    ],
)
def test_of_several_stock_figures_one_counts_in_planning_tables_and_in_nodes(cells, kept):
    figures = "on_hand,safety_stock,service_level"
    planned = company(stock=f"site,part,{figures}\nShop,Bike,{cells}\n")[0].firms["Bike @ Shop"]
    node = network(f"name,demand,{figures}\nshop,10,{cells}\n")[0].firms["shop"]
    for stage in planned, node:
        assert {key: getattr(stage, key) for key in stage.stated_stock()} == kept


def test_shelves_and_positions_are_added_up():
    scenario, said = company(
        stock="site,part,shelf,on_hand\nShop,Bike,A,20\nShop,Bike,B,20\n",
        bom="part,position,component,quantity\nBike,1,Wheel,1\nBike,2,Wheel,1\n",
    )
    assert scenario.firms["Bike @ Shop"].on_hand == 40
    assert scenario.chain().mean_demand["Wheel @ Plant"] == 20
    assert "row 3, column on_hand: is added to that of row 2" in said


def test_an_export_from_sap_is_read_with_its_codes_as_text():
    scenario, said = company(
        demand="WERKS,MATNR,MENGE,Unit price\n0010,000123,5,99\n",
        bom="MATNR,IDNRK,MENGE\n000123,000007,4\n",
        sources="MATNR,LIFNR,WERKS,MOQ,Unit price\n000007,0042,0010,10,2.5\n",
        stock="WERKS,MATNR,LABST,PLIFZ\n0010,000007,80,6\n0010,000123,9,2\n0010,7,1,\n",
    )
    firm, part = scenario.firms["000123 @ 0010"], scenario.suppliers["000007 @ 0010"]
    link = part.suppliers["000007 @ 0042"]
    assert (firm.demand.value, firm.price, firm.processing_time.value) == (5, 99, 2)
    assert (part.on_hand, part.unit_cost, link.lead_time.value, link.min_order) == (80, 2.5, 6, 10)
    assert '"7" differs only slightly from "000007"' in said


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("sources", "part,supplier,site,Qty\n", "column Qty: could mean min_order or share"),
        ("stock", "Plant,Warehouse,part\n", "could be site, and so could column Plant"),
        ("demand", "site,part,price\nShop,Bike,4\n", "does not say how much is demanded"),
        ("demand", None, 'has no table "demand"'),
    ],
)
def test_a_header_or_a_table_in_doubt_is_refused(table, text, message):
    assert message in refusal(written(**{table: text}))


def test_the_scenario_file_and_settings_reach_stages_and_sites_by_name():
    keys = '[sites.Acme]\nrecovery_time = 9\n[suppliers."Frame @ Plant"]\ncover = 2\n'
    values = {"sites.Acme.region": "Asia", "firms.Bike @ Shop.safety_stock": 7}
    scenario, _ = company(keys, values, sites="site,recovery_time,capacity\nAcme,4,50\n")
    site = {"region": "Asia", "recovery_time": 9, "capacity": 50}
    assert scenario.document()["sites"] == {"Acme": site}
    assert scenario.suppliers["Frame @ Plant"].stated_stock() == ["cover"]
    assert scenario.firms["Bike @ Shop"].safety_stock == 7
    assert 'Did you mean "Frame @ Plant"?' in company('[suppliers."Frme @ Plant"]\ncover = 2\n')[1]


def test_a_path_picks_a_site_or_a_vendor_and_says_in_which_group_a_stage_is():
    values = {"suppliers.* @ Plant.cover": 3, "suppliers.*.suppliers.* @ Bolt.lead_time": 9}
    scenario, _ = company(values=values)
    assert [stage.cover for stage in scenario.suppliers.values()].count(3) == 3
    assert list(scenario.values_at("suppliers.Wheel @ *.suppliers.*.lead_time").values()) == [9, 1]
    assert "Write firms.Bike @ Shop.cover" in refusal(".", {"suppliers.Bike @ Shop.cover": 1})


def test_names_may_be_the_words_of_headers_and_idle_columns_share_a_warning():
    scenario, said = company(
        demand="Plant,Product,Qty,Colour,Buyer,Remark\nWarehouse,Item,4,red,me,\n",
        sources="Item,Vendor,Plant\nComponent,Vendor,Plant\nItem,Plant,Warehouse\n",
        bom="Parent,Item,Qty\nItem,Component,2\n",
        stock=None,
    )
    assert scenario.chain().mean_demand["Component @ Vendor"] == 8
    assert "column Colour: is not a known column, and is ignored. So are Buyer and Remark." in said


def history(rows, keys=WEEKS):
    text = "date,site,part,quantity\n" + "".join(f"{d},Shop,{p},{q}\n" for d, p, q in rows)
    scenario, said = company(keys, demand=text)
    return scenario.firms["Bike @ Shop"].demand, said


def test_a_history_gives_the_mean_and_spread_of_whole_periods():
    days = pd.date_range("2026-01-05", periods=7 * 9 + 2).strftime("%Y-%m-%d")
    units = np.random.default_rng(1).poisson(0.4, len(days))
    rows = [(day, "Bike", n) for day, n in zip(days, units, strict=True) if n]
    demand, said = history(rows + [(day, "Wheel", 1) for day in days])
    weeks = units[:63].reshape(9, 7).sum(axis=1)
    assert (demand.mean, demand.sd) == pytest.approx((weeks.mean(), weeks.std(ddof=1)))
    assert "went into 9 weeks. The last week is left out" in said


def test_monthly_totals_are_scaled_to_a_week():
    demand, _ = history(
        [(f"2026-0{month}", "Bike", n) for month, n in enumerate([90, 130, 170], 1)]
    )
    assert (demand.mean, demand.sd) == pytest.approx((130 * 12 / 52, 40 * (12 / 52) ** 0.5))


def test_a_history_needs_a_time_unit():
    assert "Set time_unit" in refusal(
        written(demand="date,site,part,qty\n2026-01-05,Shop,Bike,1\n")
    )


@pytest.mark.skipif(
    "ADVENTURE_WORKS_DIR" not in os.environ, reason="ADVENTURE_WORKS_DIR is not set"
)
def test_adventure_works_meets_its_demand_and_its_vendors_are_ranked():
    scenario, said = loaded(os.environ["ADVENTURE_WORKS_DIR"])
    assert len(scenario.firms) == 102
    assert len(said.splitlines()) <= 3
    test = stress(scenario, "60 days", start=1)
    assert test.baseline["demand_satisfied"] == pytest.approx(1)
    risks = test.stages.set_index("agent")["revenue_at_risk"]
    sales = sum(firm.price * firm.demand.expectation() for firm in scenario.firms.values())
    assert risks["Adventure Works"] == pytest.approx(60 * sales, rel=0.01)
    assert risks.is_monotonic_decreasing
    assert 0 < risks.iloc[1] < risks.iloc[0]


@pytest.mark.parametrize(
    ("table", "right", "wrong", "thing"),
    [
        ("bom", "Wheel", "Wheels", "part"),
        ("stock", "Frame", "Frme", "part"),
        ("demand", "Bike", "Bikes", "part"),
        ("sources", "Frame", "Farme", "part"),
        ("stock", "Plant", "Plnt", "site"),
    ],
)
def test_a_misspelt_name_is_traced_to_its_cell(table, right, wrong, thing):
    text = TABLES[table].replace(right, wrong, 1)
    row = text[: text.index(wrong)].count("\n") + 1
    [line] = [each for each in company(**{table: text})[1].splitlines() if "Did you mean" in each]
    assert f"{table}.csv, row {row}, column " in line
    assert f'the {thing} "{wrong}" is in no other table. Did you mean "{right}"?' in line


def test_parts_that_differ_in_a_number_are_not_taken_for_slips():
    bom = TABLES["bom"] + "Bike,Wheel 2,1\n"
    assert "Did you mean" not in company(bom=bom)[1]


def test_a_slip_is_found_among_many_idle_parts_and_in_the_column_that_is_read():
    idle = "".join(f"x,Plant,{letter * 3}anchor,5\n" for letter in "ABCDEGHIJKLMNO")
    said = company(stock=f"remark,site,part,on_hand\n{idle}Wheeel,Plant,Wheeel,5\n")[1]
    assert 'row 16, column part: the part "Wheeel" is in no other table' in said


@pytest.mark.parametrize(("rank", "is_doubted"), [(2, True), (1, False)])
def test_a_second_choice_that_comes_before_an_unranked_source_is_named(rank, is_doubted):
    sources = "part,supplier,site,rank\nBike,Plant,Shop,\nWheel,Bolt,Plant,\n"
    scenario, said = company(sources=f"{sources}Frame,Acme,Plant,\nFrame,Zeta,Plant,{rank}\n")
    assert scenario.chain().mean_demand["Frame @ Zeta"] == 10
    told = 'row 4, column rank: is empty, so this source comes last, and "Zeta" takes all'
    assert (told in said) == is_doubted
