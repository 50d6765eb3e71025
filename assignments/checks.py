# Helpers for the tests. Run this cell; you need not read it.
import copy
import sys
import threading
from pathlib import Path

import numpy as np

import robustqed as rq


class Checks:
    """What the tests use. `bans` maps a task to the parts of the library that would do it for you.

    A part is a module, class or function, by its dotted path inside robustqed. A leading "+"
    allows a part, along with all that it calls.
    """

    def __init__(self, bans):
        self.bans = bans
        self.library = str(Path(rq.__file__).parent)

    @staticmethod
    def close(got, expected, what, rtol=1e-6, atol=0.0):
        """Fail unless `got` has the shape of `expected` and agrees with it."""
        assert got is not None, f"{what}: got None; is a return missing?"
        ours, theirs = np.asarray(expected), np.asarray(got)
        assert theirs.dtype.kind in "iufcO", f"{what}: got {got!r}, expected numbers"
        assert theirs.shape == ours.shape, f"{what}: shape {theirs.shape}, expected {ours.shape}"
        agree = np.allclose(theirs.astype(complex), ours, rtol=rtol, atol=atol, equal_nan=True)
        assert agree, f"{what}: got {theirs}, expected {ours}"

    def own_work(self, function, task):
        """Wrap `function` so that it fails if a banned part of the library runs on its behalf.

        It watches the code that runs, so the name by which that code was reached does not matter.
        """
        banned = tuple(f"{part}." for part in self.bans[task] if part[0] != "+")
        allowed = tuple(f"{part[1:]}." for part in self.bans[task] if part[0] == "+")

        def watched(*args, **options):
            args, options = copy.deepcopy((args, options))
            used = []

            def watch(frame, event, _):
                if event == "call" and self._part(frame).startswith(banned):
                    parts = self._callers(frame)
                    if not any(p.startswith(allowed) or p.endswith("<module>.") for p in parts):
                        used.append(parts[-1])

            before = sys.getprofile(), threading.getprofile()
            sys.setprofile(watch)
            threading.setprofile(watch)
            try:
                result = function(*args, **options)
                watching = sys.getprofile() is watch
            finally:
                sys.setprofile(before[0])
                threading.setprofile(before[1])
            if used:
                raise NotOwnWork(f"task {task} hands its work to robustqed.{used[0][:-1]}")
            assert watching, "switch off the profiler in your function before you test it"
            return result

        return watched

    def _part(self, frame):
        """The dotted path of the running library code, or "" for any other code."""
        code = frame.f_code
        if not code.co_filename.startswith(self.library):
            return ""
        module = code.co_filename[len(self.library) + 1 :].removesuffix(".py")
        return module.replace("\\", ".").replace("/", ".") + f".{code.co_qualname}."

    def _callers(self, frame):
        """The library code on the stack, from the innermost outwards."""
        parts = []
        while frame:
            parts.append(self._part(frame))
            frame = frame.f_back
        return [part for part in parts if part]


class NotOwnWork(AssertionError):
    """A function called the library routine that it was meant to replace."""
