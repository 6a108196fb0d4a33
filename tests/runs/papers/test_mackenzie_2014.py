"""The study of MacKenzie et al., at its reduced size."""

import pytest

from support import reduced_rows, with_verdict

# Each lies about 3 standard errors from the model's true value, so it can fall either way.
NEAR_THE_LINE = {
    "Table 5, supplier 2, no alternate facility",
    "Table 7, firm 1, satisfied",
    "Table 7, firm 1, not satisfied",
    "Table 8, firm 2, satisfied",
    "Table 8, firm 2, not satisfied",
    "Table 8, firm 3, not satisfied",
    "§4.6, high supplier 3's reopening",
    "§4.6, low raw stock",
}


@pytest.fixture(scope="module")
def rows():
    return reduced_rows("mackenzie-2014")


def test_only_table_8s_first_firm_the_free_move_and_the_stocks_are_not_reproduced(rows):
    missed = with_verdict(rows, "not_reproduced") - NEAR_THE_LINE
    assert missed == {
        "Table 8, firm 1, satisfied",
        "Table 8, firm 1, not satisfied",
        "§4.4, C = 0 and β > 0.03",
        "§4.6, low finished stock",
        "§4.6, high raw stock",
    }
    assert all(rows[item].cause for item in missed)


def test_the_later_moves_and_the_dear_move_need_the_other_theta(rows):
    assert with_verdict(rows, "other_reading") == {
        "§4.3, period of supplier 1's move",
        "§4.3, period of supplier 4's move",
        "§4.3, supplier 3's wait as planned in period 11",
        "§4.3, firm 2's purchase in period 11",
        "§4.5, demand met at p = 0.1, C = 512",
    }


def test_every_entry_of_the_four_tables_is_judged(rows):
    assert sum(item.startswith("Table") for item in rows) == 4 * 2 + 3 * 3 * 4
    assert not with_verdict(rows, "no_number")
