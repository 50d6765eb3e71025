"""The paper's tables, laid out with each computed row under its printed one."""

from .._text.table import Table
from ..paper import tables

_HEADER = ["s", "source", "load", "mean", "(25)", "(27)", "spread", "(26)", "(29)"]


def paper_table(number: int) -> Table:
    """Table 1, 2, 3 or 4 of the paper, with the computed values under the printed ones.

    The load is ρ. The exact mean and spread are each followed by the classical and the robust
    approximation, under their equation numbers. The spread is Var^(1/4), as printed.
    """
    printed, computed = tables.published(number), tables.computed(number)
    rows = []
    for i, capacity in enumerate(tables.systems(number).capacity):
        rows.append([capacity, "printed", *(f"{printed[name][i]:.3f}" for name in printed)])
        rows.append(["", "computed", *(f"{computed[name][i]:.4f}" for name in printed)])
    return Table(_HEADER, rows)
