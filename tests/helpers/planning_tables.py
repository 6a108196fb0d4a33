"""A small company in planning tables, for tests to change."""

from pathlib import Path

from company_files import loaded

TABLES = {
    "demand": "site,part,demand_mean,price\nShop,Bike,10,400\n",
    "sources": (
        "part,supplier,site,lead_time,share\n"
        "Bike,Plant,Shop,1,\nFrame,Acme,Plant,3,\nWheel,Bolt,Plant,2,70\nWheel,Cog,Plant,1,30\n"
    ),
    "bom": "part,component,quantity\nBike,Frame,1\nBike,Wheel,2\n",
    "stock": "site,part,on_hand,unit_cost\nShop,Bike,20,250\nPlant,Frame,30,90\n",
}


def written(keys=None, **changed):
    """The folder where we are, with the tables in it. A table that is `None` is left out."""
    for name, text in (TABLES | changed).items():
        if text is not None:
            Path(f"{name}.csv").write_text(text, encoding="utf-8")
    if keys:
        Path("scenario.toml").write_text(keys, encoding="utf-8")
    return "."


def company(keys=None, values=None, **changed):
    """The scenario, and all that was said of it."""
    return loaded(written(keys, **changed), values)
