"""`robustqed plan`: next week's capacity from a file of demand, with the evidence for it."""

import argparse
from pathlib import Path

from .._reports.plan_files import destination, write_all
from .plan_options import add_target_options, target_from
from .reading_options import add_reading_options, read_from
from .system_options import Commands, add_command, print_json

_OUTPUTS = {"out": (".csv", ".xlsx"), "report": (".html", ".htm")}


def add_parser(commands: Commands) -> None:
    """Register the command."""
    parser = add_command(commands, "plan", "plan next week's capacity from a file of demand")
    add_target_options(parser)
    add = parser.add_argument
    add("--out", metavar="FILE", help="write the plan for each period to a .csv or .xlsx file")
    add("--report", metavar="FILE", help="write the plan and its evidence to one .html page")
    add("--no-backtest", action="store_true", help="skip the trial on the last 52 weeks")
    add_reading_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    """Write the files that were asked for, and print the summary."""
    target = target_from(args)
    paths = {
        option: destination(f"--{option}", name, suffixes, args.file)
        for option, suffixes in _OUTPUTS.items()
        if (name := getattr(args, option)) is not None
    }
    from .._reports.plan_summary import Findings, printable

    findings = Findings.of(Path(args.file).name, read_from(args), target, not args.no_backtest)
    contents = {}
    if out := paths.get("out"):
        from .._reports.plan_sheets import csv_file, workbook

        contents[out] = (csv_file if out.suffix.lower() == ".csv" else workbook)(findings)
    if report := paths.get("report"):
        from .._reports.plan_page import page

        contents[report] = page(findings).encode()
    write_all(contents)

    if args.json:
        print_json(findings.record())
    elif contents:
        print(f"{findings}\n\nWrote {printable(' and '.join(map(str, contents)))}.")
    else:
        print(f"{findings}\n\nTo keep the plan, add --out plan.xlsx or --report plan.html.")
