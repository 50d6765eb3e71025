"""What each task's tests accept and refuse. These run in this process, so there can be many."""

import pkgutil
import warnings

import pytest

from tools.course.marking import isolated
from tools.course.sources import problem_sets

pytestmark = pytest.mark.slow

SETS = problem_sets()
TASKS = {function: each for each in SETS.values() for function in each.functions}
LAW = "rq.GammaPoisson(m, v)"


def answer(function):
    cells = TASKS[function].notebook.cells
    return next(cell.source for cell in cells if f"def {function}(" in cell.source)


def solved(function):
    """The namespace of a notebook that holds the model answers."""
    namespace = {}
    exec(
        "\n".join([*TASKS[function].given.values(), *map(answer, TASKS[function].functions)]),
        namespace,
    )
    return namespace


def cases(function):
    return [test for test in TASKS[function].tests if f"own_work({function}," in test.visible]


def failure(function, tests, namespace):
    """The name of what these tests raise, if anything."""
    with warnings.catch_warnings(action="ignore"):  # a wrong answer may overflow
        try:
            exec(isolated(TASKS[function], tests), namespace)
        except Exception as error:
            return type(error).__name__
    return None


def outcomes(function, code, part):
    namespace = solved(function)
    exec(code, namespace)
    return {t.name: failure(function, getattr(t, part), namespace) for t in cases(function)}


@pytest.mark.parametrize("function", TASKS)
def test_pasted_numbers_pass_the_visible_tests_and_earn_nothing(function):
    assert cases(function)
    for test in cases(function):
        namespace = solved(function)
        model, seen = namespace[function], []

        def record(*args, model=model, seen=seen, **options):
            seen.append((repr((args[:3], options)), model(*args, **options)))
            return seen[-1][1]

        def paste(*args, seen=seen, **options):
            return dict(seen).get(repr((args[:3], options)), seen[0][1])

        assert failure(function, test.visible, namespace | {function: record}) is None
        assert failure(function, test.hidden, namespace | {function: paste})
        recorded = iter(seen)
        in_turn = {function: lambda *_, recorded=recorded, **__: next(recorded)[1]}
        assert failure(function, test.visible, namespace | in_turn) is None


DELEGATED = [
    ("dispersion_test", "lambda c: rq.fit(c)"),
    ("shape_scale", f"lambda m, v, share: ({LAW}.shape, {LAW}.scale)"),
    ("draw_demand", f"lambda m, v, f, k, n, rng: {LAW}.sample(n, rng)"),
    ("log_likelihood", f"lambda c, m, v: np.log({LAW}.pmf(c)).sum()"),
    ("fit_demand", "lambda c: (rq.fit(c).demand.mean, rq.fit(c).demand.variance)"),
    ("dispersion_within", "lambda c, slots: rq.fit(c)"),
    ("backlog_path", "lambda a, s, start=0, shelf=0: rq.replay(a, s, start)"),
    ("backlog_path", "lambda a, s, start=0: rq._solvers.recursion.reflect(a - s, start)"),
    ("batch_means", "lambda path, batches: rq.simulate(rq.Poisson(1), 3, 10**4, rng=1)"),
    ("spitzer", f"lambda m, v, s, hidden=rq.exact: hidden({LAW}, s)"),
    ("spitzer", f"lambda m, v, s: rq.backlog({LAW}, s)"),
    ("spitzer", "lambda m, v, s: rq._solvers.spitzer.cumulants(m, v / m - 1, s)"),
    ("disk_roots", f"lambda m, v, s, pairs=0: getattr(rq, 'ro' + 'ots')({LAW}, s)"),
    ("disk_roots", f"lambda m, v, s, q=0: rq.paper.stationary.iterates({LAW}, s, 50)[-1]"),
    ("from_roots", f"lambda m, v, s, z: rq.exact({LAW}, s, 'roots')"),
    ("walk_measures", "np.vectorize(rq.gaussian_walk, otypes=[object])"),
    ("walk_measures", "lambda h: rq.classical(rq.Poisson(1), 1 + h)"),
    ("walk_measures", "lambda h: ThreadPoolExecutor().submit(rq.gaussian_walk, h).result()"),
    ("classical_backlog", f"lambda m, v, s: rq.classical({LAW}, s)"),
    ("robust_parameters", f"lambda m, v, s, steady=0: (rq.robust_hedge({LAW}, s), 1)"),
    ("robust_backlog", f"lambda m, v, s: rq.robust({LAW}, s)"),
    ("mean_for_capacity", "lambda *system: rq.GammaPoisson.for_capacity(*system).mean"),
    ("audit_row", "lambda *system: [column[0] for column in rq.paper.published(1).values()]"),
    ("half_hours", "lambda calls: rq.read_counts(calls.rename('calls').reset_index())"),
    ("least_capacity", f"lambda m, v, target: rq.size({LAW}, target)"),
    ("day_plan", "lambda history, hedge: rq.plan(calls, p_backlog=0.1)"),
    ("backlog_share", "lambda days, capacity: rq.backtest(calls, p_backlog=0.1)"),
    ("backtest", "lambda days, hedge, weeks: rq.backtest(calls, p_backlog=0.1)"),
    ("next_backlog", f"lambda pmf, m, v, s, present=1: rq.cycle({LAW}, s, start=0)"),
    ("who_stays", "lambda pmf, theta: rq.cycle(rq.Poisson(1), 2, 0, theta)"),
    ("steady_cycle", f"lambda m, v, s, theta: rq.cycle({LAW}, s, 0, theta)"),
    ("day_schedule", f"lambda m, v, p, start: rq.schedule({LAW}, p, start=start)"),
    ("shift_variance", f"lambda m, v, r: rq.long_run_variance({LAW}, r).sum()"),
    ("cheapest_rota", "lambda s, shifts, rate: rq.plan(np.tile(s, 20), p_backlog=0.1)"),
]


@pytest.mark.parametrize(("function", "code"), DELEGATED)
def test_handing_the_work_to_the_library_is_refused(function, code):
    code = (
        "import robustqed.paper.stationary\nfrom concurrent.futures import ThreadPoolExecutor\n"
        f"calls = globals().get('calls', [])[:3000]\n{function} = {code}"
    )
    for part in "visible", "hidden":
        assert set(outcomes(function, code, part).values()) == {"NotOwnWork"}


def test_every_task_has_its_delegation_tried():
    assert {function for function, _ in DELEGATED} == set(TASKS)


@pytest.mark.parametrize("name", SETS)
def test_every_ban_names_a_part_of_the_library(name):
    """A ban on a module that has been renamed would let anything through."""
    for parts in solved(SETS[name].functions[0])["check"].bans.values():
        for part in parts:
            assert pkgutil.resolve_name(f"robustqed.{part.lstrip('+')}")


HONEST = [
    ("draw_demand", "b = variance / mean - 1", "b = rq.GammaPoisson(mean, variance).scale"),
    ("log_likelihood", "b = variance / mean - 1", "b = rq.GammaPoisson(mean, variance).scale"),
    (
        "fit_demand",
        "log_likelihood(counts, mean, mean * (1 + np.exp(log_b)))",
        "np.log(rq.GammaPoisson(mean, mean * (1 + np.exp(log_b))).pmf(counts)).sum()",
    ),
    (
        "spitzer",
        "stats.nbinom.sf(k * capacity, k * a, p)",
        "rq.GammaPoisson(mean, variance).total(k).sf(k * capacity)",
    ),
    (
        "from_roots",
        "    b, spare",
        "    roots = rq.roots(rq.GammaPoisson(mean, variance), capacity)\n    b, spare",
    ),
    (
        "classical_backlog",
        "(capacity - mean) / spread",
        "rq.hedge(rq.GammaPoisson(mean, variance), capacity)",
    ),
    (
        "audit_row",
        "robust_backlog(n, spread**2, capacity)[0]",
        "rq.robust(rq.GammaPoisson(n, spread**2), capacity).mean",
    ),
    ("least_capacity", "rq.exact(demand, low + step)", "rq.exact(demand, low + step, 'path')"),
    ("next_backlog", "np.convolve", "signal.fftconvolve"),
    (
        "who_stays",
        "    stay,",
        "    k = np.arange(len(pmf))\n    sure = np.minimum(k, safe)[:, None]\n"
        "    return pmf @ stats.binom.pmf(k - sure, k[:, None] - sure, 1 - abandonment)\n    stay,",
    ),
    ("day_plan", "    past =", "    rq.fit(history.sum(axis=1).to_numpy())\n    past ="),
]


@pytest.mark.parametrize(("function", "old", "new"), HONEST)
def test_other_library_routines_stay_allowed(function, old, new):
    assert old in answer(function)
    for part in "visible", "hidden":
        assert not any(outcomes(function, answer(function).replace(old, new), part).values())


MISTAKES = [  # and the tests that each must fail
    ("dispersion_test", "ddof=1", "ddof=0", "dispersion"),
    ("dispersion_test", "stats.chi2.sf(", "1 - stats.chi2.cdf(", "dispersion"),
    ("shape_scale", "mean - 1", "mean", "parameters"),
    ("draw_demand", "if b > 0", "if False", "sampling"),
    ("draw_demand", "return rates, ", "return ", "sampling"),
    ("draw_demand", "morning) * rates", "morning) * rng.permutation(rates)", "sampling"),
    ("draw_demand", "return rates, ", "return rng.poisson(rates), ", "sampling"),
    ("log_likelihood", "if b == 0", "if False", "likelihood-extremes"),
    ("log_likelihood", "if b == 0", "if True", "likelihood likelihood-extremes"),
    ("fit_demand", "mean * (1 + np.exp(best.x))", "np.var(counts, ddof=1)", "fit"),
    ("fit_demand", "return mean, mean\n", "return mean, np.var(counts)\n", "fit-boundary"),
    ("dispersion_within", "group.size - 1", "group.size", "rhythm"),
    ("backlog_path", "[], start", "[], 0", "recursion"),
    ("batch_means", "stats.t.ppf(0.975, batches - 1)", "1.96", "error-bar"),
    ("spitzer", "if above[", "if terms > 500 or above[", "series-heavy-traffic"),
    ("spitzer", "capacity - 1,", "capacity,", "series series-heavy-traffic"),
    ("disk_roots", "(-mean / b / capacity)", "(-mean / b / capacity * 0.999)", "roots roots-large"),
    (
        "disk_roots",
        "(1 + b * (1 - each)) ** (-mean / b / capacity), z\n"
        "        if np.all(abs(z - last) < 1e-13)",
        "((1 + b * (1 - each)) ** (-mean / b)) ** (1 / capacity), z\n"
        "        if (n := locals().get('n', 0) + 1) > 999",
        "roots-large",
    ),
    (
        "from_roots",
        "np.exp(mean / b * np.log1p(b) + log_product)",
        "np.exp(mean / b * np.log1p(b)) * np.exp(log_product)",
        "measures-large",
    ),
    ("walk_measures", "8 / hedge", "min(8 / hedge, 100)", "walk-extremes"),
    ("classical_backlog", "np.sqrt(variance)", "np.sqrt(mean)", "classical"),
    ("robust_parameters", "variance / mean - 1", "0", "parameters"),
    ("robust_backlog", "factor * walk", "walk", "robust"),
    ("mean_for_capacity", "n**exponent", "n**0.5", "scaling"),
    ("audit_row", "np.log(n)", "np.log(capacity)", "table"),
    ("half_hours", "min_count=6", "", "table-gaps"),
    ("least_capacity", "(mean, variance)\n", "(mean, mean)\n", "sizing sizing-extremes"),
    ("day_plan", "np.maximum(past.var(axis=0, ddof=1), mean)", "past.var(axis=0, ddof=1)", "plan"),
    ("backlog_share", "[:, None]) > 0", "[:, None], 3) > 0", "replay"),
    ("backtest", "row - weeks : row]", "row - weeks + 1 : row + 1]", "unseen-days"),
    ("backtest", "days.index.day_of_week", "np.arange(len(days)) % 5", "unseen-days"),
    ("next_backlog", "np.arange(reach)", "np.arange(len(pmf))", "step"),
    ("next_backlog", "work[: capacity + 1].sum()", "work[capacity]", "step"),
    ("who_stays", "1 - abandonment,", "abandonment,", "patience"),
    ("steady_cycle", "np.abs(pmf - before).max()", "0", "cycle"),
    ("steady_cycle", "waiting.sum() / np.sum(means)", "np.mean(waiting / means)", "cycle"),
    ("day_schedule", "[start]", "[0]", "schedule"),
    # A fixed amount of work, where the task asks for as much as is needed.
    ("next_backlog", "np.arange(reach))", "np.arange(reach)) * (np.arange(reach) < 1000)", "step"),
    ("steady_cycle", "while change > 1e-10", "for _ in range(30 if abandonment else 200)", "cycle"),
    # What a chapter's own code would give, without the step beyond it.
    ("shape_scale", "share * b", "b", "parameters"),
    ("draw_demand", "mean / b + seen, b / (1 + morning * b)", "mean / b, b", "sampling"),
    ("backlog_path", "min(left, shelf)", "left", "recursion"),
    ("disk_roots", "(1 - pairs) * z + pairs * z**2", "z", "roots roots-large"),
    ("from_roots", "1 + mean / (1 + b)", "mean / (1 + b)", "measures measures-large"),
    ("walk_measures", "variance, third", "variance", "walk walk-extremes"),
    ("robust_parameters", "    b = ", "    steady = 0\n    b = ", "parameters"),
    ("robust_backlog", "variance, capacity, steady)", "variance, capacity)", "robust"),
    ("next_backlog", "if present < 1", "if False", "step"),
    ("who_stays", "    if abandonment", "    safe = 0\n    if abandonment", "patience"),
    (
        "day_schedule",
        "next_backlog(pmf, mean, variance, capacities[-1])",
        "np.eye(SIZE)[0]",
        "schedule",
    ),
    ("shift_variance", "variances - means", "variances", "runs"),
    ("shift_variance", "np.abs(t - t[:, None])", "(t != t[:, None])", "runs"),
    ("cheapest_rota", "integrality=1", "integrality=0", "rota"),
    ("cheapest_rota", "milp(length,", "milp(np.ones(len(shifts)),", "rota"),
    ("cheapest_rota", "(period - first) % len(capacities)", "abs(period - first)", "rota"),
]


@pytest.mark.parametrize(("function", "old", "new", "lost"), MISTAKES)
def test_a_mistake_loses_the_right_tests_and_is_seen_before_handing_in(function, old, new, lost):
    assert old in answer(function)
    wrong = answer(function).replace(old, new)
    for part in "visible", "hidden":
        failed = [name for name, raised in outcomes(function, wrong, part).items() if raised]
        assert failed == lost.split(), part


@pytest.mark.parametrize(
    ("function", "old", "new"),
    [
        ("next_backlog", "np.arange(reach))", "np.arange(reach)) * (np.arange(reach) < 10_000)"),
        ("steady_cycle", "while change > 1e-10", "for _ in range(30 if abandonment else 1000)"),
    ],
)
def test_a_fixed_amount_of_work_that_is_fitted_to_the_visible_tests_earns_nothing(
    function, old, new
):
    wrong = answer(function).replace(old, new)
    assert not any(outcomes(function, wrong, "visible").values())
    assert all(outcomes(function, wrong, "hidden").values())
