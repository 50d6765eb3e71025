"""Exact backlog, heavy-traffic approximations and capacity plans for overdispersed demand."""

from ._model.demand import Demand
from ._model.errors import InputError, MethodError, RobustQEDError, UnstableError
from ._model.gamma_poisson import GammaPoisson, Poisson
from ._model.measures import Measures
