import numpy as np
import pytest

import robustqed as rq


def test_text_and_markdown_hold_the_same_cells():
    table = rq.Table(["a", "|z|"], [(np.int64(12345), np.float64(0.123456))], formats=".2%")
    assert repr(table) == "a         |z|\n-----  ------\n12345  12.35%"
    assert table._repr_markdown_() == "| a | \\|z\\| |\n| :-- | --: |\n| 12345 | 12.35% |"


def test_a_ragged_row_is_refused():
    with pytest.raises(rq.InputError, match="each of the 2 columns"):
        rq.Table(["a", "b"], [(1, 2, 3)])
