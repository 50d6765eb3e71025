"""Release and grade the problem sets. chapters/instructors.md is the manual."""

import argparse
import math
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from . import reports
from .errors import CourseError
from .marking import mark
from .sources import ROOT, problem_sets
from .submissions import find

_BUILD = ROOT / "_build" / "assignments"


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _release(args: argparse.Namespace) -> None:
    from .release import release  # nbgrader is slow to import, and grading does without it

    for path in release(problem_sets(), args.out):
        print(f"Wrote {_shown(path)}")
    print(f"Hand out only those: {_shown(args.out / 'source')} holds the solutions.")


def _grade(args: argparse.Namespace) -> None:
    sets = problem_sets()
    if unknown := [name for name in args.set if name not in sets]:
        raise CourseError(f"there is no set {unknown[0]!r}; choose from {', '.join(sets)}")
    if not 0 < args.timeout < math.inf:
        raise CourseError(f"--timeout is {args.timeout:g}; give a number of seconds above 0")
    if args.jobs < 1:
        raise CourseError(f"--jobs is {args.jobs}; give 1 or more")
    if not args.folder:
        raise CourseError("FOLDER is empty; name the folder that holds the students' notebooks")
    folder = Path(args.folder).expanduser()  # make passes "~/x" on as it stands
    submissions = find(folder, sets, args.set)
    reports.check_destination(args.out, folder)
    results, cancelled = [], threading.Event()
    width = max(len(submission.student) for submission in submissions)
    with ThreadPoolExecutor(args.jobs) as pool:
        try:
            for result in pool.map(lambda one: mark(one, args.timeout, cancelled), submissions):
                results.append(result)
                student, problems = result.submission.student, result.submission.problems
                score = f"{result.points:2g}/{problems.automatic_points:g}"
                line = f"{student:{width}}  {problems.name}  {score}  {'; '.join(result.notes)}"
                print("".join(c if c.isprintable() else "?" for c in line).rstrip(), flush=True)
        finally:
            cancelled.set()
            pool.shutdown(cancel_futures=True)
    out = _shown(args.out)
    if kept := reports.write(results, out):
        print(f"The last marks.csv had been edited, so it is kept as {kept}")
    print(f"Marks: {out / 'marks.csv'}\nFeedback to hand back: {out / 'feedback'}")
    waiting = sum(result.written == "to mark" for result in results)
    print(f"Written answers still to mark: {waiting}, in {out / 'written-answers.html'}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m tools.course", description=__doc__)
    commands = parser.add_subparsers(required=True, dest="command")
    release = commands.add_parser("release", help="write the students' copies")
    release.add_argument("--out", type=Path, default=_BUILD, help="default: _build/assignments")
    release.set_defaults(run=_release)
    grade = commands.add_parser(
        "grade",
        help="mark the notebooks in a folder",
        description="This runs students' code with your rights: use a throwaway account.",
    )
    grade.add_argument("folder", metavar="FOLDER", help="a folder or a file for each student")
    grade.add_argument(
        "--out", type=Path, default=_BUILD / "grades", help="default: _build/assignments/grades"
    )
    grade.add_argument(
        "--set",
        action="append",
        default=[],
        help="mark only this set, such as ps2; may be repeated",
    )
    grade.add_argument("--timeout", type=float, default=60, help="seconds for a cell; default: 60")
    grade.add_argument(
        "--jobs",
        type=int,
        default=min(os.cpu_count() or 1, 4),
        help="notebooks to run at once; default: one to a processor, and at most 4",
    )
    grade.set_defaults(run=_grade)
    return parser


def main(arguments: list[str] | None = None) -> int:
    args = _parser().parse_args(arguments)
    try:
        args.run(args)
    except (CourseError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Stopped. No marks were written.", file=sys.stderr)
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
