import numpy as np
import pytest
from numpy.testing import assert_allclose

from robustqed._solvers.convolution import convolve

K = np.arange(6000.0)
SEQUENCES = {
    "level": 1 + np.sin(K) / 2,
    "bell": np.exp(-(((K - 2000) / 300) ** 2)),
    "power": (1 + K) ** -9,
    "gaps": np.where(K % 7 == 3, np.exp(-K / 100), 0),
    "zero": 0 * K,
}


@pytest.mark.parametrize("a", SEQUENCES.values(), ids=SEQUENCES)
@pytest.mark.parametrize("b", SEQUENCES.values(), ids=SEQUENCES)
def test_every_entry_keeps_its_digits(a, b):
    expected = np.convolve(a, b)
    for start, stop in ((0, 11_999), (5000, 7000)):
        assert_allclose(convolve(a, b, start, stop), expected[start:stop], rtol=1e-9)
