"""Check the Binder set-up without Docker.

Asks repo2docker what it would install, installs that into an empty environment, and tries a chapter
there in JupyterLab. The base image of the public service, and a launch on it, are not tried.
"""

import argparse
import json
import re
import shlex
import sys
import tempfile
from pathlib import Path

from .browser import find_chromium
from .environment import ROOT, Environment, copy_project, require, run
from .lab import try_chapter

_UNWANTED = {"jupyter-repo2docker", "mypy", "numba", "playwright", "quantecon", "ruff"}


def _pip_commands(home: Path) -> list[list[str]]:
    """Return the arguments of each pip command in the Dockerfile that repo2docker writes."""
    options = ["--no-build", "--user-id", "1000", "--user-name", "reader"]
    recipe = run(sys.executable, "-m", "repo2docker", *options, home, folder=home)
    version = (home / "runtime.txt").read_text(encoding="utf-8").strip().removeprefix("python-")
    lock = f"environment-2epy-2d{version.replace('.', '-2e')}-"  # as repo2docker escapes the name
    require(lock in recipe, f"repo2docker would not install Python {version}")
    require("RUN ./postBuild" in recipe, "repo2docker would not run postBuild")
    commands = [shlex.split(line) for line in re.findall(r"^RUN \S+/pip (.+)$", recipe, re.M)]
    wanted = any("requirements.txt" in command for command in commands)
    require(wanted, "repo2docker would not install requirements.txt")
    return commands


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.checks.binder", description=__doc__)
    parser.add_argument("chapter", nargs="?", default="model", help="one with a live figure")
    chapter = parser.parse_args().chapter
    if not (ROOT / "chapters" / f"{chapter}.ipynb").exists():
        parser.error(f"there is no chapters/{chapter}.ipynb: name a chapter with a live figure")
    find_chromium()  # before the long install
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        home = scratch / "home"
        copy_project(home)
        environment = Environment(scratch / "environment", home)
        environment.pip("install", "--upgrade", "pip")  # much quicker than the one in Python 3.11
        for command in _pip_commands(home):
            print("Binder would run: pip", shlex.join(command), flush=True)
            environment.pip(*command, "--no-compile")
        installed = {
            entry["name"] for entry in json.loads(environment.pip("list", "--format=json"))
        }
        require(not installed & _UNWANTED, f"Binder has no use for {installed & _UNWANTED}")

        environment.variables["HOME"] = str(home)  # on Binder, the repository is the home folder
        environment.run(home / "postBuild")
        text = (home / "chapters" / f"{chapter}.ipynb").read_text(encoding="utf-8")
        require(not re.search(r"\{[a-z:]+\}`|:::", text), "postBuild left MyST in the notebook")
        print(f"Installed {len(installed)} packages. Opening JupyterLab.", flush=True)
        try_chapter(environment, scratch, chapter)
    print(f"chapters/{chapter}.ipynb ran in JupyterLab, and a slider changed its figure.")


if __name__ == "__main__":
    main()
