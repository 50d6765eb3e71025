"""The shared style of the figures."""

import matplotlib as mpl

from robustqed import plots


def test_styled_leaves_the_callers_settings_alone():
    with mpl.rc_context({"font.size": 7}):
        with plots.styled():
            assert mpl.rcParams["font.size"] > 10
        assert mpl.rcParams["font.size"] == 7
        plots.use_style()
        assert mpl.rcParams["font.size"] > 10


def test_the_methods_differ_in_dashes_as_well_as_colour():
    pens = [plots.LINES[role] for role in ("exact", "classical", "robust", "refined", "poisson")]
    assert len({pen["color"] for pen in pens}) == len({pen["linestyle"] for pen in pens}) == 5
