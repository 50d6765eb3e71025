"""What every demand law offers."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .checks import Seed, Values, plain


class Demand(ABC):
    """The law of the demand A in one period, on 0, 1, 2, …"""

    @property
    @abstractmethod
    def mean(self) -> Values:
        """E A."""

    @property
    @abstractmethod
    def variance(self) -> Values:
        """Var A."""

    @property
    def std(self) -> Values:
        """The standard deviation of A."""
        return plain(np.sqrt(self.variance))

    @property
    def dispersion(self) -> Values:
        """Variance over mean, which is 1 for Poisson demand, and by convention for zero demand."""
        mean = np.asarray(self.mean)
        return plain(np.divide(self.variance, mean, out=np.ones(mean.shape), where=mean > 0))

    @abstractmethod
    def pmf(self, k: ArrayLike) -> Values:
        """P(A = k)."""

    @abstractmethod
    def cdf(self, k: ArrayLike) -> Values:
        """P(A ≤ k)."""

    @abstractmethod
    def sf(self, k: ArrayLike) -> Values:
        """P(A > k)."""

    @abstractmethod
    def pgf(self, z: ArrayLike) -> Values:
        """The probability generating function E z^A, for real or complex z."""

    @abstractmethod
    def sample(self, size: int | tuple[int, ...] | None = None, rng: Seed = None) -> Values:
        """Draw independent demands. `size` is the shape of the result, as in NumPy."""
