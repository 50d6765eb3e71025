"""Section 4: the landscape of g, Lemma 2, Remark 1 and Theorem 2."""

import mpmath
import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval
from scipy import integrate, special

import robustqed as rq
from robustqed.paper import saddle, stationary

DEMAND = rq.GammaPoisson(85.5, 208)
SYSTEMS = [(DEMAND, 100), (rq.GammaPoisson(3, 60), 5), (rq.GammaPoisson(1e4, 1e6), 11_000)]
WITH_POISSON = [*SYSTEMS, (rq.Poisson(8), 10)]


@pytest.mark.parametrize(("demand", "s"), SYSTEMS)
@pytest.mark.parametrize("derivative", [0, 1, 2])
@pytest.mark.parametrize("z", [0.5, 1.001, 1.3 + 0.2j, -2 - 1j])
def test_phase_is_equation_30_and_its_derivatives(demand, s, derivative, z):
    def g(z):
        return -mpmath.log(z) - demand.shape / s * mpmath.log(1 + (1 - z) * demand.scale)

    expected = complex(mpmath.diff(g, mpmath.mpmathify(z), derivative))
    assert saddle.phase(demand, s, z, derivative) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(("demand", "s"), WITH_POISSON)
def test_the_landmarks_lie_in_order_on_the_real_axis(demand, s):
    top, zero = rq.saddle_point(demand, s), stationary.real_zero(demand, s)
    assert 1 < top < zero < saddle.branch_point(demand)
    assert saddle.phase(demand, s, top, 1) == pytest.approx(0, abs=1e-12)
    assert demand.pgf(zero) == pytest.approx(zero**s, rel=1e-9)


def test_branch_points_of_an_array():
    points = saddle.branch_point(rq.GammaPoisson(10, [10, 20, 50]))
    assert points.tolist() == [np.inf, 2, 1.25]


@pytest.mark.parametrize(("demand", "s"), WITH_POISSON)
def test_g_is_real_and_falls_along_the_path(demand, s):
    angle = np.linspace(0, 3.1, 200)
    z = saddle.descent_path(demand, s, angle)
    g = saddle.phase(demand, s, z)
    assert z[0] == pytest.approx(rq.saddle_point(demand, s))
    assert abs(g.imag).max() < 1e-12
    assert (np.diff(g.real) < 0).all()
    assert (z.imag[1:] > 0).all()
    np.testing.assert_allclose(saddle.descent_path(demand, s, -angle), z.conj())


def test_the_angle_is_the_outer_angle_of_the_triangle():
    z = saddle.descent_path(DEMAND, 100, 0.7)
    assert np.angle(z / (saddle.branch_point(DEMAND) - z)) == pytest.approx(0.7)


@pytest.mark.parametrize("variance", [8, 8 * (1 + 1e-13)])
def test_the_poisson_path_is_the_limit_of_the_others(variance):
    angle = np.array([0.1, 1, 3])
    expected = angle / (0.8 * np.sin(angle)) * np.exp(1j * angle)
    path = saddle.descent_path(rq.GammaPoisson(8, variance), 10, angle)
    np.testing.assert_allclose(path, expected, rtol=1e-11)


@pytest.mark.parametrize(("demand", "s"), WITH_POISSON)
def test_the_series_36_traces_the_closed_form(demand, s):
    top, z = rq.saddle_point(demand, s), saddle.descent_path(demand, s, [0.1, 0.3, 0.5])
    fall = saddle.phase(demand, s, top) - saddle.phase(demand, s, z).real
    v = np.sqrt(2 * fall / saddle.phase(demand, s, top, 2))
    np.testing.assert_allclose(polyval(1j * v, saddle.path_coefficients(demand, s, 60)), z, 1e-10)


def test_coefficients_of_several_systems_at_once():
    both = saddle.path_coefficients(DEMAND, [100, 120], 6)
    np.testing.assert_allclose(both[:, 1], saddle.path_coefficients(DEMAND, 120, 6))
    assert saddle.path_coefficients(DEMAND, 100, 1).shape == (2,)


@pytest.mark.parametrize("b", [1, 1.5, 10, 1000])
@pytest.mark.parametrize("load", [0.51, 0.8, 0.999])
def test_lemma_2_bounds_the_coefficients(b, load):
    demand, s = rq.GammaPoisson.from_shape_scale(50, b), 50 * b / load
    disc, series = saddle.radii(demand, s)
    top = rq.saddle_point(demand, s)
    k = np.arange(2, 41)
    assert (abs(saddle.path_coefficients(demand, s, 40)[2:]) <= disc / series**k).all()
    # (41), which is about Re G, on the rim of the disc
    step = disc * np.exp(1j * np.linspace(0, np.pi, 100))
    rise = saddle.phase(demand, s, top + step) - saddle.phase(demand, s, top)
    ratio = 2 * rise / (saddle.phase(demand, s, top, 2) * step**2)
    assert ratio.real.min() > (series / disc) ** 2


def test_lemma_2_radii_by_hand():
    # b = 2 and ρ = 1/2 put the saddle point at 1.2.
    radii = saddle.radii(rq.GammaPoisson(5, 15), 10)
    assert radii == pytest.approx((0.05, 0.05 / 3 * np.sqrt(4 / 2.5)))


def test_remark_1_the_radii_shrink_like_one_over_b():
    demand = rq.GammaPoisson.scaled(10.0 ** np.arange(3, 16, 4), 0.75)
    disc, series = saddle.radii(demand, demand.mean + demand.std)
    for gap in (abs(2 * demand.scale * disc - 1), abs(3 * demand.scale * series - 1)):
        assert (np.diff(gap) < 0).all()
        assert gap[-1] < 1e-3


def test_the_order_term_in_47_is_proportional_to_the_spare_load():
    demand = rq.GammaPoisson.scaled(1e12, 0.75)
    s = demand.mean + demand.std
    c = saddle.path_coefficients(demand, s, 10)
    offset = c[0] - 1
    v = offset / 30
    rest = abs(polyval(1j * v, [offset, *c[1:]])) ** 2 - offset**2 - v**2
    assert rest / ((1 - demand.mean / s) * v**2) == pytest.approx(2 / 3, rel=0.01)


def test_the_order_term_in_48_is_cubic_in_the_spare_load():
    demand = rq.GammaPoisson.scaled(1e12, 0.75)
    s = demand.mean + demand.std
    rest = s * saddle.phase(demand, s, rq.saddle_point(demand, s))
    rest += rq.robust_hedge(demand, s) ** 2 / 2
    assert rest / ((1 - demand.mean / s) ** 3 * demand.shape) == pytest.approx(1 / 3, rel=0.01)


@pytest.mark.parametrize(("demand", "s"), SYSTEMS)
def test_theorem_2_is_the_three_printed_integrals(demand, s):
    b, rho = demand.scale, demand.mean / s
    beta = np.sqrt(s * ((1 - rho) / (b + 1)) ** 2 * (1 + b / rho))
    half, lever = beta**2 / 2, (b + rho) / (1 - rho)

    def over_t(f):
        return integrate.quad(lambda t: f(t, half + t * t), 0, 10, epsabs=1e-13)[0] / np.pi

    mean = np.sqrt(2) * beta * lever * over_t(lambda t, u: t * t / u / np.expm1(u))
    log_empty = over_t(lambda t, u: beta / np.sqrt(2) / u * special.log1p(-np.exp(-u)))
    variance = beta**3 / np.sqrt(2) * lever**2 * over_t(lambda t, u: (t / u) ** 2 / np.expm1(u))
    result = rq.robust(demand, s)
    assert result.mean == pytest.approx(mean, rel=1e-8)
    assert result.p_empty == pytest.approx(np.exp((b + rho) / (b + 1) * log_empty), rel=1e-8)
    assert result.variance == pytest.approx(((b + 1) / (b + rho) + 1) * variance, rel=1e-8)


@pytest.mark.parametrize("hedge", [0.1, 1, 2])
@pytest.mark.parametrize("measure", ["mean", "variance", "p_backlog"])
def test_theorem_2_is_exact_in_the_limit(hedge, measure):
    s = 10.0 ** np.arange(6, 16, 3)
    demand = rq.GammaPoisson.for_capacity(s, hedge, 0.75)
    error = abs(getattr(rq.robust(demand, s), measure) / getattr(rq.exact(demand, s), measure) - 1)
    assert (np.diff(error) < 0).all()
    assert error[-1] < 1e-3


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: saddle.phase(DEMAND, 100, 2), rq.InputError, "z = 2 is on a cut"),
        (lambda: saddle.phase(DEMAND, 100, -1 + 0j), rq.InputError, "z = -1 is on a cut"),
        (lambda: saddle.phase(DEMAND, 100, np.nan), rq.InputError, "z is nan"),
        (lambda: saddle.phase(DEMAND, 100, 1, 3), rq.InputError, "give 0, 1 or 2"),
        (lambda: saddle.phase(DEMAND, [90, 99], [1, 1, 1]), rq.InputError, "do not broadcast"),
        (lambda: saddle.descent_path(DEMAND, 100, 4), rq.InputError, "angle is 4"),
        (lambda: saddle.descent_path(DEMAND, 80, 1), rq.UnstableError, "capacity is 86"),
        (lambda: saddle.descent_path(rq.Poisson(0), 1, 1), rq.MethodError, "no saddle point"),
        (lambda: saddle.branch_point(3), rq.InputError, "give a demand law"),
        (lambda: saddle.path_coefficients(DEMAND, 100, 0), rq.InputError, "order is 0"),
        (lambda: saddle.path_coefficients(DEMAND, 100, 1e4), rq.MethodError, "at most 1000"),
        (lambda: saddle.path_coefficients(*SYSTEMS[2], 900), rq.MethodError, "overflows"),
        (lambda: saddle.radii(rq.Poisson(8), 10), rq.MethodError, "needs b ≥ 1, not 0"),
        (lambda: saddle.radii(rq.GammaPoisson(5, 15), 13), rq.MethodError, "stay below 12.5"),
    ],
)
def test_bad_input_names_the_cause(call, error, words):
    with pytest.raises(error, match=words):
        call()
