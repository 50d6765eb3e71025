"""A cell is left out only if running it again could show nothing new."""

import pytest

from tools.checks.repeats import Names


def cells_run_again(cells):
    """Run the cells with n = 1 and then with n = 2. Give those run twice, and the last `result`."""
    names, log = Names(), []

    def runner(code):
        log.append(code)
        exec(code, names)
        return ""

    for n in 1, 2:
        log.clear()
        names.clear()
        for code in [f"n = {n}", *cells]:
            names.run(code, runner)
    return [cells.index(code) for code in log[1:]], names["result"]


@pytest.mark.parametrize(
    ("cells", "again", "result"),
    [
        (["import math; a = math.sqrt(9)", "result = a + n"], [1], 5),
        (["a = min(n, 1)", "b = [a] * 2", "result = b"], [0], [1, 1]),
        (["def f(): return n", "result = f()"], [1], 2),
        (["f = (lambda k: lambda: k)(n)", "result = f()"], [0, 1], 2),
        (["a = []", "a.append(n)", "result = list(a)"], [1, 2], [2]),
        (["a = []", "a.append(7)", "result = a + [n]"], [1, 2], [7, 2]),
        (["import functools; f = functools.cache(lambda: n)", "result = f()"], [0, 1], 2),
    ],
)
def test_only_what_the_change_reaches_is_run_again(cells, again, result):
    assert cells_run_again(cells) == (again, result)
