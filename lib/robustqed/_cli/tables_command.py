"""`robustqed tables`: the paper's tables beside the computed values."""

import argparse
from dataclasses import asdict

from .._reports.paper_tables import paper_table
from ..paper import compare, systems
from .system_options import Commands, add_command, print_json

_LEGEND = """\
(25), (26): the classical approximation. (27), (29): the robust one.
The spread is Var^(1/4), as the paper prints it; its square is the standard deviation."""


def add_parser(commands: Commands) -> None:
    """Register the command."""
    parser = add_command(commands, "tables", "reproduce the four tables of the paper")
    parser.add_argument("--table", type=int, choices=range(1, 5), help="only this table")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    """Print the comparison. The status is 1 if a value disagrees."""
    cells = compare(args.table)
    agreeing = sum(cell.agrees for cell in cells)
    if args.json:
        records = [asdict(cell) | {"agrees": cell.agrees} for cell in cells]
        print_json({"compared": len(cells), "agreeing": agreeing, "cells": records})
    else:
        for number in sorted({cell.table for cell in cells}):
            rows = systems(number)
            print(f"Table {number}: hedge {rows.hedge[0]:g}, exponent {rows.exponent[0]:g}")
            print(paper_table(number), end="\n\n")
        print(_LEGEND)
        print(f"{agreeing} of {len(cells)} printed values agree to within 0.001.")
    return int(agreeing < len(cells))
