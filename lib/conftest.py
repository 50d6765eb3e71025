"""The examples in docstrings take ``import robustqed as rq`` for granted, as the book does."""

from typing import Any

import pytest

import robustqed


@pytest.fixture(autouse=True)
def _provide_rq(doctest_namespace: dict[str, Any]) -> None:
    doctest_namespace["rq"] = robustqed
