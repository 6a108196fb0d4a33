"""Helpers for the tests of figures and pages."""

import io
from itertools import combinations

from matplotlib.text import Text

from supplyshock.worlds import load

AWKWARD = ["<b>R&D</b>", "</script>", "$5 & $6", "東京工場", r"_$\frac{$"]


def awkward_market():
    """A market whose agents have names that markup, scripts and mathtext would misread."""
    closure = {"kind": "closure", "reopen_prob": 0.3, "lasts": 4}
    suppliers, firms = AWKWARD[:2], AWKWARD[2:]
    firm = {"suppliers": suppliers, "demand": 10, "switch_prob": 0.5}
    return load(
        {
            "world": "market",
            "title": "</title> <!-- $x^$",
            "replications": 30,
            "suppliers": {name: {"disruption": closure} for name in suppliers},
            "firms": {name: firm | {"finished_stock": 30 * at} for at, name in enumerate(firms)},
        }
    )


def two_way_sites():
    """Works sends blanks to Coater, and gets them back. Coater closes, and later a lane shuts."""

    def down(first, last, **more):
        return {"kind": "scripted", "down": [[first, last]], **more}

    steel = {"steel @ Mill": {"item": "steel"}, "Spare": {"item": "steel"}}
    coated = {"coated @ Coater": {"cover": 1}}
    return load(
        {
            "world": "network",
            "periods": 12,
            "reroute": True,
            "sites": {"Coater": {"disruption": down(2, 4)}},
            "events": {"strike": {"lanes": [["Mill", "Works"]], "disruption": down(8, 9)}},
            "suppliers": {
                "Spare": {},
                "steel @ Mill": {
                    "site": "Mill",
                    "disruption": down(3, 3, severity=0.5),
                    "cover": 2,
                },
                "blank @ Works": {"site": "Works", "suppliers": steel},
                "coated @ Coater": {"site": "Coater", "suppliers": ["blank @ Works"]},
            },
            "firms": {"gear @ Works": {"site": "Works", "demand": 10, "suppliers": coated}},
        }
    )


def written(figure):
    """The texts that a figure really draws, with their boxes."""
    drawn = {}
    draw = Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text().strip():
            drawn[id(text)] = text, text.get_window_extent(renderer)
        draw(text, renderer)

    Text.draw = noting
    try:
        figure.savefig(io.BytesIO(), format="raw")
    finally:
        Text.draw = draw
    return list(drawn.values())


def words(figure):
    return [text.get_text() for text, _ in written(figure)]


def assert_legible(figure):
    """No text is clipped or lies on another, axes are labelled, and legends are short."""
    texts, page = written(figure), figure.bbox.padded(1)
    for text, box in texts:
        assert page.contains(*box.min) and page.contains(*box.max), text
    level = [(text, box.padded(-1)) for text, box in texts if text.get_rotation() % 90 == 0]
    for (one, box), (other, other_box) in combinations(level, 2):
        assert not box.overlaps(other_box), (one, other)
    for ax in figure.axes:
        assert ax.get_xlabel() or ax.get_ylabel() or not ax.axison
        assert not ax.get_legend() or len(ax.get_legend().get_texts()) <= 12
