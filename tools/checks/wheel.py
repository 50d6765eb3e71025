"""Install the library outside the checkout, from a wheel and from a git URL, and run its commands.

The git URL gives the last commit, and the wheel gives the files as they are now.
"""

import json
import sys
import tempfile
import zipfile
from pathlib import Path

from .environment import ROOT, Environment, require, run


def _build(folder: Path) -> Path:
    """Build the wheel by way of the source archive, and see that it holds the whole package."""
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    tracked = set(run("git", "ls-files", "robustqed", folder=ROOT / "lib").splitlines())
    require(tracked <= packed, f"the wheel lacks {sorted(tracked - packed)}")
    require("robustqed/py.typed" in packed, "the wheel lacks py.typed")
    return wheel


def _try_commands(environment: Environment) -> None:
    imports = "import robustqed.paper, robustqed.plots; print(robustqed.__file__)"
    source = Path(environment.run("python", "-c", imports).strip())
    require(ROOT / "lib" not in source.parents, f"the library came from the checkout: {source}")

    tables = environment.run("robustqed", "tables")
    require(all(f"Table {number}" in tables for number in "1234"), f"a table is missing:\n{tables}")
    cells = json.loads(environment.run("robustqed", "tables", "--json"))["cells"]
    agreeing = sum(abs(cell["computed"] - cell["published"]) <= 0.001 for cell in cells)
    require(agreeing == len(cells) == 140, f"{agreeing} of {len(cells)} values agree, not 140")

    system = ["--mean", "85.5", "--variance", "208", "--capacity", "100"]
    shown = environment.run("robustqed", "evaluate", *system)
    for expected in ("2.0842796075", "0.8066596052", "exact", "robust", "classical"):
        require(expected in shown, f"robustqed evaluate does not show {expected}:\n{shown}")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pins = (ROOT / "requirements.txt").read_text(encoding="utf-8")
        (folder / "pins.txt").write_text(pins.replace("-e .\n", ""), encoding="utf-8")
        environment = Environment(folder / "environment", folder)
        sources = {"a wheel": str(_build(folder)), "a git URL": f"git+{ROOT.as_uri()}"}
        for kind, source in sources.items():
            environment.pip("install", "--no-compile", "--constraint", "pins.txt", source)
            _try_commands(environment)
            environment.pip("uninstall", "--yes", "robustqed")
            print(f"Installed from {kind}: `robustqed tables` and `robustqed evaluate` are right.")


if __name__ == "__main__":
    main()
