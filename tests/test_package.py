import ast
import importlib.metadata
import subprocess
import sys
from pathlib import Path

import pytest
from layers import DEPTH, FRONT, SOURCES, part_of, trespasses, wrong_imports

import robustqed as rq

ROOT = Path(__file__).parents[1]


def test_import_loads_no_slow_package():
    code = (
        "import sys, robustqed._cli.main as cli; cli.main(['tables']);"
        "sys.exit(any(name in sys.modules for name in ['pandas', 'matplotlib', 'scipy.optimize']))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0


def test_every_public_name_loads_and_no_module_shadows_one():
    assert all(getattr(rq, name).__doc__ for name in rq.__all__)
    modules = {path.stem for path in Path(rq.__file__).parent.rglob("*.py")}
    assert not modules & set(rq.__all__)
    with pytest.raises(AttributeError, match="nothing"):
        _ = rq.nothing


def test_every_part_of_the_package_has_its_layer():
    assert {part_of(module) for module in SOURCES} - {FRONT} == set(DEPTH)


def test_imports_run_down_the_layers():
    assert wrong_imports(SOURCES) == []


def test_no_part_touches_the_private_names_of_another():
    known = "robustqed._solvers.ladder:"  # reads the support of a Tabulated
    assert [x for x in trespasses(SOURCES) if not x.startswith(known)] == []


@pytest.mark.parametrize(
    "code",
    [
        "from .._planning.plans import plan",
        "from .. import _planning",
        "from .. import plan",
        "from .._forecasting import fitting",
        "import robustqed._planning.plans as plans",
        "import robustqed as rq",
        "def f():\n    from robustqed._planning import plans",
        "if TYPE_CHECKING:\n    from robustqed import Plan",
        "importlib.import_module('robustqed._planning')",
        "import_module(name)",
    ],
)
def test_an_upward_import_is_found_however_it_is_written(code):
    assert wrong_imports({"robustqed._reading.x": ast.parse(code)})


@pytest.mark.parametrize(
    "code",
    [
        "plan._clock",
        "findings.plan._clock.step",
        "getattr(plan, '_clock')",
        "from .._planning.plans import _doubts",
        "class Mine(Plan):\n    def f(self):\n        return self._clock",
    ],
)
def test_a_private_name_is_found_however_it_is_reached(code):
    owner = {"robustqed._planning.plans": ast.parse("class Plan:\n    _clock: Clock")}
    assert len(trespasses(owner | {"robustqed._reports.x": ast.parse(code)})) == 1


def test_the_version_is_the_same_everywhere():
    assert importlib.metadata.version("robustqed") == rq.__version__
    assert f"\nversion: {rq.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
