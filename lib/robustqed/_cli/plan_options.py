"""The target of a plan, as flags."""

import argparse
from typing import Any

from .._sizing.targets import checked_target


def add_target_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that state the target."""
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--p-backlog", type=float, metavar="SHARE", help="of periods that may end in backlog: 0.1")
    add("--service-level", type=float, metavar="SHARE", help="of demand to serve on time: 0.95")
    parser.add_argument(
        "--within", type=int, metavar="PERIODS", help="lateness that is still on time (default: 0)"
    )


def target_from(args: argparse.Namespace) -> dict[str, Any]:
    """The target as keywords, checked before a long file is read."""
    target = {name: getattr(args, name) for name in ("p_backlog", "service_level", "within")}
    checked_target(**target)
    return target
