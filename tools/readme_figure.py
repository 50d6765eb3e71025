"""Draw the README's figure again: `python -m tools.readme_figure`."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import robustqed as rq
from robustqed import plots

TARGET = Path(__file__).parents[1] / "_static" / "square-root-rule.png"


@plots.styled()
def main() -> None:
    demand = rq.GammaPoisson.scaled(np.geomspace(30, 1e6, 80), exponent=0.7)
    figure = Figure(figsize=(6.4, 3.2))
    ax = figure.subplots()
    for rule, label in (("poisson", "square-root rule"), ("exact", "rq.size")):
        delivered = rq.exact(demand, rq.size(demand, p_backlog=0.1, rule=rule)).p_backlog
        ax.semilogx(demand.mean, 100 * delivered, label=label, **plots.LINES[rule])
    ax.set(xlabel="mean demand $n$ (standard deviation $n^{0.7}$)", ylim=(0, 100))
    ax.set(ylabel="periods in backlog (%)", title="Both promise 10%")
    ax.legend(loc="upper left")
    figure.savefig(TARGET, dpi=110)


if __name__ == "__main__":
    main()
