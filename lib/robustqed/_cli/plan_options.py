"""The target of a plan, as flags."""

import argparse
from typing import Any

from .._sizing.targets import checked_target


def share(text: str) -> float:
    """A number written as 0.1 or as 10%."""
    return float(f"{text[:-1].strip()}e-2" if text.endswith("%") else text)


def add_target_options(parser: argparse.ArgumentParser) -> None:
    """Add the flags that state the target."""
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--p-backlog", type=share, metavar="SHARE", help="of periods that may end in backlog: 0.1")
    add("--service-level", type=share, metavar="SHARE", help="of demand to serve on time: 0.95")
    parser.add_argument(
        "--within", type=int, metavar="PERIODS", help="lateness that is still on time (default: 0)"
    )


def target_from(args: argparse.Namespace) -> dict[str, Any]:
    """The target as keywords, checked before a long file is read."""
    target = {name: getattr(args, name) for name in ("p_backlog", "service_level", "within")}
    checked_target(**target)
    return target
