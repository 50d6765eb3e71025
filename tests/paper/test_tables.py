from dataclasses import replace

import numpy as np
import pytest
from oracles import chain_triple, scipy_law
from scipy import optimize

from robustqed import InputError, paper


def test_all_140_values_agree_and_all_but_seven_are_cut_off():
    cells = paper.compare()
    assert len(cells) == 140
    assert all(abs(cell.computed - cell.published) <= 0.001 for cell in cells)
    higher = [cell.difference for cell in cells if not cell.truncated]
    assert len(higher) == 7
    assert all(-0.0005 < difference < 0 for difference in higher)


@pytest.mark.parametrize("change", [-0.1, -0.01, -0.001, 0.001, 0.01, 0.1])
def test_one_changed_digit_in_any_published_value_is_noticed(change):
    """It breaks the agreement, or else moves the count of values that are cut off."""
    for cell in paper.compare():
        wrong = replace(cell, published=round(cell.published + change, 3))
        assert not wrong.agrees or wrong.truncated != cell.truncated


def test_printed_spread_is_the_root_of_the_standard_deviation():
    n = optimize.brentq(lambda n: n + n**0.6 - 100, 1, 100)
    variance = chain_triple(scipy_law(n, n**1.2), 100)[1]
    assert paper.published(1)["spread_exact"][3] == np.floor(1000 * variance**0.25) / 1000
    assert paper.computed(1)["std_exact"][3] == pytest.approx(variance**0.5)


@pytest.mark.parametrize("table", [0, 5, "1", True])
def test_unknown_table(table):
    with pytest.raises(InputError, match="give 1, 2, 3 or 4"):
        paper.compare(table)
