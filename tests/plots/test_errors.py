import pytest

import robustqed as rq
from robustqed import plots
from robustqed.plots import _errors


@pytest.mark.parametrize(
    ("slider", "value"), [("capacity", 2), ("dispersion", 1000), ("measure", "P(Q > 0)")]
)
def test_each_slider_redraws_the_figure(slider, value):
    explorer = plots.error_explorer()
    before = explorer.image.value
    explorer.controls[slider].value = value
    assert explorer.image.value != before


def test_the_curves_are_relative_errors():
    line = _errors._draw(100, 4, "mean").axes[0].lines[0]
    demand = rq.GammaPoisson(150 - 50 * 5**0.5, 600 - 200 * 5**0.5)  # mean + 5 std = 100
    error = 1 - rq.classical(demand, 100).mean / rq.exact(demand, 100).mean
    assert line.get_xydata()[-1] == pytest.approx([5, 100 * error])
