"""Which column holds the counts, and whether the rows are periods or single arrivals."""

import numpy as np

from ..._model.errors import InputError
from . import words
from .messages import option
from .numbers import share_of_counts
from .table import Table
from .units import MINUTE, Integers, commonest, distinct


def named_counts(table: Table) -> list[int]:
    """The columns that `count=` names."""
    columns = [table.find(column, "count") for column in table.options.count]
    for column in columns:
        if columns.count(column) > 1:
            raise InputError(f"{option('count')} has column {table.label(column)} twice; drop one")
    return columns


def candidates(table: Table, taken: list[int]) -> list[int]:
    """The columns that could hold counts. Row numbers, identifiers and months could not."""
    found = []
    for column in table.filled:
        name = table.words(column)
        if column in taken or words.CALENDAR.fullmatch(name) or words.IDENTIFIER.fullmatch(name):
            continue
        # A spoilt column of counts must not lose in silence to a clean column of something else.
        digits = any(char.isdigit() for cell in table.sample(column) for char in cell)
        if (digits and _called_count(table, column)) or share_of_counts(
            table.sample(column)
        ) >= 0.5:
            found.append(column)
    last_named = max((j for j, name in enumerate(table.names) if name), default=len(table.names))
    found = [j for j in found if j <= last_named] or found
    return [j for j in found if _called_count(table, j) or not _numbers_the_rows(table, j)] or found


def only_candidate(table: Table, found: list[int], taken: list[int]) -> int:
    """The one column of counts."""
    if len(found) > 1:
        raise InputError(
            f"{table.labels(found)} could all be the counts; choose one, or several to add, "
            f"with {option('count')}"
        )
    if not found:
        others = [j for j, name in enumerate(table.names) if name and j not in taken]
        among = f" among {table.labels(others)}" if others else ""
        raise InputError(
            f"found no column of whole numbers{among}; name the counts with {option('count')}, "
            f"or, if each row is one arrival, give {option('period')}, such as 1h"
        )
    return found[0]


def is_log(table: Table, wall: Integers, found: list[int], taken: list[int]) -> bool:
    """Whether each row is one arrival, given the rows' times and the candidates for counts."""
    period = table.options.period
    times = distinct(wall)
    once = len(times) > 0.9 * len(wall)
    if once:  # A machine may stamp its counts a few seconds late.
        rounded = distinct((times + MINUTE // 2) // MINUTE * MINUTE)
        times = rounded if len(rounded) == len(times) else times
    gaps = np.diff(times) if len(times) > 1 else np.array([24 * 60 * MINUTE])
    step = commonest(gaps)
    even = np.mean(gaps == step) > 0.6
    on_grid = np.gcd.reduce(gaps) >= 5 * MINUTE or (even and (once or step > MINUTE))
    called = any(_called_count(table, j) for j in found)
    numbered = all(_numbers_the_rows(table, j) for j in found)

    if period is None:
        if on_grid or called:
            return False
        raise InputError(
            "the times are unevenly spaced, as in a log with a row for each arrival; "
            f"give the length of a period to count them by, such as 1h, with {option('period')}"
        )
    if not on_grid and not called:
        return True
    if not found:
        found = [j for j in table.filled if j not in taken and table.kind(j) == "number"]
        found = [j for j in found if not words.IDENTIFIER.fullmatch(table.words(j))]
        if not (found and once):
            return True
    elif on_grid and (once or table.options.duplicates) and (called or (even and not numbered)):
        return False
    raise InputError(
        f"each row could be one arrival, or have its count in {table.labels(found)}; "
        f"give {option('layout', 'log')}, or name the counts with {option('count')}"
    )


def _called_count(table: Table, column: int) -> bool:
    name = table.words(column)
    return bool(words.COUNT.search(name)) and not words.DURATION.search(name)


def _numbers_the_rows(table: Table, column: int) -> bool:
    cells = [row[column] for row in table.rows(np.arange(min(len(table), 50)))]
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 18]
    return len(numbers) > 2 and set(np.diff(numbers).tolist()) in ({1}, {-1})
