"""Settings for the whole test suite."""

import gc

import matplotlib
from hypothesis import settings

gc.set_threshold(100_000)  # the suite holds so many objects that frequent collections are slow
matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")
