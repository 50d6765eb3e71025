"""For the tests, which run each notebook and compare its outputs with the stored ones."""

from typing import Any

import pytest
from nbval import plugin  # type: ignore[import-untyped]
from nbval.kernel import RunningKernel  # type: ignore[import-untyped]


def pytest_configure(config: pytest.Config) -> None:
    """Let the notebooks of one process share a kernel, so that it imports the library only once.

    Each notebook finds it with no names. nbval compares no pictures, so it draws none.
    `make book` gives every chapter a kernel of its own, and draws them all.
    """
    kernels: list[Any] = []

    def cleared(*arguments: Any, **options: Any) -> Any:
        if not (kernels and kernels[0].is_alive()):
            kernels[:] = [RunningKernel(*arguments, **options)]
        kernels[0].kc.execute(
            "%reset -f\n%config InlineBackend.figure_formats = []", silent=True
        )
        return kernels[0]

    def stop() -> None:
        if kernels and kernels[0].is_alive():
            kernels[0].stop()

    plugin.RunningKernel = cleared
    plugin.IPyNbFile.teardown = lambda _: None
    config.add_cleanup(stop)


def pytest_runtest_setup(item: pytest.Item) -> None:
    """A live figure is stored without its HTML, so nbval compares only its words."""
    if hasattr(item, "cell"):
        outputs = item.cell.outputs
        live = any(
            "<LiveFigure" in out.get("data", {}).get("text/plain", "")
            for out in outputs
        )
        others = tuple(
            kind for kind in item.parent.skip_compare if kind != "text/html"
        )
        item.parent.skip_compare = (*others, "text/html") if live else others
