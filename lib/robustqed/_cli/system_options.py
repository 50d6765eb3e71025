"""The flags and output that the commands on one system share."""

import argparse
import json
from typing import TypeAlias

from .._model.gamma_poisson import GammaPoisson
from .._model.measures import MEASURE_NAMES, Measures

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def add_command(commands: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    """Add a command that can print JSON."""
    parser = commands.add_parser(name, help=summary, description=summary.capitalize() + ".")
    parser.add_argument("--json", action="store_true", help="print JSON, not a table")
    return parser


def add_demand_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that describe Gamma–Poisson demand."""
    parser.add_argument("--mean", type=float, required=True, help="mean demand in a period")
    parser.add_argument(
        "--variance", type=float, required=True, help="its variance: the mean, for Poisson demand"
    )


def demand_from(args: argparse.Namespace) -> GammaPoisson:
    """The demand that the flags describe."""
    return GammaPoisson(args.mean, args.variance)


def measures_record(measures: Measures) -> dict[str, float]:
    """The measures of one system, by name."""
    return {name: getattr(measures, name) for name in MEASURE_NAMES}


def print_json(record: object) -> None:
    """Print strict JSON."""
    print(json.dumps(record, indent=2, allow_nan=False))
