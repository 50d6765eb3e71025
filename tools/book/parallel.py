"""Run several chapters at once, where Sphinx can: everywhere but on Windows."""

import gc
import os
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from uuid import uuid4

from jupyter_client.manager import AsyncKernelManager
from myst_nb.core.execute.inline import ModifiedNotebookClient
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.parallel import parallel_available
from sphinx.util.typing import ExtensionMetadata
from sphinx_proof.domain import ProofDomain

_MOST = 5  # processes, since each needs the memory for a kernel
# These do not say that they are safe, but they act only after the pages are read.
_UNDECLARED = {"sphinx-mathjax-offline", "sphinx_multitoc_numbering"}


class _Manager(AsyncKernelManager):
    """Talk to a kernel through files, since kernels that start together can pick the same port."""

    def __init__(self, **options: Any) -> None:
        super().__init__(transport="ipc", ip=str(Path(gettempdir(), uuid4().hex[:12])), **options)


def _spread(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    if parallel_available and app.config.nb_execution_mode != "off":
        # The pages are dealt out in a few uneven batches, so one process more keeps all cores busy.
        app.parallel = min((os.cpu_count() or 1) + 1, _MOST)
        for name in _UNDECLARED & app.extensions.keys():
            app.extensions[name].parallel_read_safe = True
        # sphinx-proof keeps nothing in its domain, but Sphinx insists on a way to merge that.
        ProofDomain.merge_domaindata = lambda *arguments: None
        ModifiedNotebookClient.kernel_manager_class = _Manager


def setup(app: Sphinx) -> ExtensionMetadata:
    gc.set_threshold(100_000)  # the pages' trees are so large that frequent collections are slow
    app.connect("env-before-read-docs", _spread)
    return {"parallel_read_safe": True}
