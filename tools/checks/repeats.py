"""Notice when a cell is about to repeat an earlier run, so that the run can be left out.

A cell's run depends only on its code and on the values of the names that it reads. If it changed
none of those values, and finds the same ones again, then a copy of what it assigned will do. Values
are compared and copied as pickles. A cell with a value that cannot be pickled is always run.
"""

import io
import marshal
import pickle
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from matplotlib.artist import Artist


class _Snapshot(pickle.Pickler):
    """A value as it was. Its modules, figures and notebook's functions are kept as they are."""

    def __init__(self, value: Any) -> None:
        super().__init__(file := io.BytesIO())
        self._kept: list[Any] = []
        try:
            self.dump(value)
            self.pickled = file.getvalue()
        except Exception:
            self.pickled = b""
        self.clear_memo()

    def persistent_id(self, value: Any) -> object:
        content: object
        if isinstance(value, FunctionType) and isinstance(value.__globals__, Names):
            enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
            content = marshal.dumps(value.__code__, 2), value.__defaults__, enclosed
        elif isinstance(value, ModuleType):
            content = value.__name__
        elif isinstance(value, Artist):  # a figure is closed with its cell, and passes nothing on
            content = None
        else:
            return None
        self._kept.append(value)
        return len(self._kept) - 1, content

    def matches(self, value: Any) -> bool:
        return bool(self.pickled) and _Snapshot(value).pickled == self.pickled

    def copy(self) -> Any:
        kept = self._kept

        class Reader(pickle.Unpickler):
            def persistent_load(self, key: Any) -> Any:
                return kept[key[0]]

        return Reader(io.BytesIO(self.pickled)).load()


class Names(dict[str, Any]):
    """The global names of a notebook, with what each cell read and assigned in its first run."""

    def __init__(self) -> None:
        self._runs: dict[str, tuple[dict[str, _Snapshot], dict[str, _Snapshot]] | None] = {}
        self._read: dict[str, tuple[Any, _Snapshot]] = {}
        self._assigned: set[str] = set()

    def run(self, code: str, runner: Callable[[str], str]) -> str:
        """Run a cell and return what it shows. A repeat only restores what the cell assigned."""
        if code not in self._runs:
            return self._first_run(code, runner)
        if first := self._runs[code]:
            inputs, outputs = first
            if all(name in self and was.matches(self[name]) for name, was in inputs.items()):
                self.update({name: was.copy() for name, was in outputs.items()})
                return ""
        return runner(code)

    def _first_run(self, code: str, runner: Callable[[str], str]) -> str:
        self._read, self._assigned, self._runs[code] = {}, set(), None
        self.__class__ = _Watched  # only for this run, since watching slows a loop several times
        try:
            shown = runner(code)
        finally:
            self.__class__ = Names
        outputs = {name: _Snapshot(self[name]) for name in self._assigned & self.keys()}
        unchanged = all(was.matches(value) for value, was in self._read.values())
        if unchanged and all(was.pickled for was in outputs.values()):
            self._runs[code] = {name: was for name, (_, was) in self._read.items()}, outputs
        return shown


class _Watched(Names):
    def __getitem__(self, name: str) -> Any:
        value = dict.__getitem__(self, name)
        if name not in self._assigned and name not in self._read:
            self._read[name] = value, _Snapshot(value)
        return value

    def __setitem__(self, name: str, value: Any) -> None:
        self._assigned.add(name)
        dict.__setitem__(self, name, value)
