"""Install the library outside the checkout in each way that the book offers, and use it.

The ways are a wheel, a git URL, a clone in a folder such as José under a legacy code page, and the
site's zip of notebooks. The git URL gives the last commit, and the zip is that of the last build.
"""

import argparse
import json
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from ..export.setting_up import ARCHIVE
from .environment import ROOT, Environment, copy_project, require, run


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


def _try_legacy_code_page(environment: Environment) -> None:
    """Install as the README does, in José, where the system's encoding is Windows-1252."""
    clone = environment.folder / "José"
    copy_project(clone)
    usual = environment.variables
    environment.variables = usual | {"PYTHONUTF8": "0"}
    if sys.platform == "linux":  # Windows has its own code page, and macOS has none
        require(shutil.which("localedef"), "localedef is missing: install the package locales")
        locale = environment.folder / "legacy"
        run("localedef", "-i", "en_US", "-f", "CP1252", locale, folder=environment.folder)
        environment.variables |= {"LOCPATH": str(locale.parent), "LC_ALL": locale.name}
        encoding = environment.run("python", "-c", "import locale; print(locale.getencoding())")
        require("1252" in encoding, f"the locale gives {encoding.strip()}, not CP1252")
    environment.pip("install", "--no-compile", "--editable", clone)
    _try_commands(environment)
    environment.pip("uninstall", "--yes", "robustqed")
    environment.variables = usual


def _run_notebook(environment: Environment, path: Path) -> str:
    """Run a notebook in its own folder, and return what its first cell printed."""
    environment.run("jupyter", "execute", "--inplace", path)
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    errors = ["".join(output["text"]) for output in outputs if output.get("name") == "stderr"]
    # Matplotlib announces its font cache on a new machine.
    require(all("font cache" in text for text in errors), f"{path.name} complained: {errors}")
    return "".join(line for output in cells[0]["outputs"] for line in output["text"])


def _try_archive(environment: Environment, archive: Path, every: bool) -> None:
    """Follow the zip's README. Then leave the job to the first cell.

    The environment holds only what the library needs, which the zip would install in any case.
    """
    scratch = environment.folder
    shutil.unpack_archive(archive, scratch)
    environment.folder = folder = scratch / "notebooks"
    environment.variables["PIP_CONSTRAINT"] = (scratch / "pins.txt").as_uri()
    environment.pip("install", "--no-compile", "--requirement", "requirements.txt")
    for notebook in sorted(folder.glob("*.ipynb")):
        # Unless told otherwise, run the notebooks that need more than the library.
        text = notebook.read_text(encoding="utf-8")
        if every or "@title Sample data" in text or "packages=[]" not in text:
            (alone := scratch / "alone" / notebook.stem).mkdir(parents=True)
            printed = _run_notebook(environment, Path(shutil.copy(notebook, alone)))
            require(not printed, f"nothing was missing, but the first cell said: {printed}")
            print(f"From the zip: {notebook.name} ran in an empty folder.", flush=True)
    environment.pip("uninstall", "--yes", "robustqed")
    printed = _run_notebook(environment, folder / "tutorial.ipynb")
    require(".whl" in printed, f"the first cell did not install the wheel: {printed}")
    print("From the zip: tutorial.ipynb installed the wheel beside it, and ran.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.checks.wheel", description=__doc__)
    parser.add_argument("--all", action="store_true", help="run every notebook of the zip")
    parser.add_argument("--zip", type=Path, default=ROOT / "_build" / "html" / ARCHIVE)
    options = parser.parse_args()
    if not options.zip.is_file():
        parser.error(f"there is no {options.zip}: build the book first")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        pins = (ROOT / "requirements.txt").read_text(encoding="utf-8")
        (folder / "pins.txt").write_text(pins.replace("-e .\n", ""), encoding="utf-8")
        environment = Environment(folder / "environment", folder)
        sources = {"a wheel": str(_build(folder)), "a git URL": f"git+{ROOT.as_uri()}"}
        for kind, source in sources.items():
            environment.pip("install", "--no-compile", "--constraint", "pins.txt", source)
            _try_commands(environment)
            environment.pip("uninstall", "--yes", "robustqed")
            print(f"Installed from {kind}: the commands are right.", flush=True)
        _try_legacy_code_page(environment)
        print("Installed in José, under a legacy code page: the commands are right.", flush=True)
        _try_archive(environment, options.zip, options.all)


if __name__ == "__main__":
    main()
