"""Exact backlog, heavy-traffic approximations and capacity plans for overdispersed demand."""

from ._model.demand import Demand
from ._model.errors import InputError, MethodError, RobustQEDError, UnstableError
from ._model.gamma_poisson import GammaPoisson, Poisson
from ._model.measures import Measures
from ._approximations.formulas import classical, refined, robust
from ._approximations.parameters import hedge, robust_hedge, robust_scale, saddle_point
from ._approximations.walk import gaussian_walk
from ._solvers.methods import exact, roots
from ._solvers.multiprecision import precise
from ._solvers.recursion import replay, sample_path
from ._solvers.simulation import Simulation, simulate
