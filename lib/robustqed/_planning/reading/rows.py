"""The rows that are not data: blanks, totals, repeated headers, footnotes and bad cells."""

import numpy as np

from . import words
from .cells import kind_of
from .numbers import Counts
from .table import Table
from .units import Integers, Mask

NOT_A_DATE = "which is not a date such as 2024-03-31 or 2024-03-31 09:30"
NOT_A_CLOCK = "which is not a time of day such as 09:30, an hour, or a range as long as the others"
NOT_A_COUNT = "which is not a count (a whole number, 0 or more)"


def set_aside(table: Table, usable: Mask, keys: list[int], counts: Counts | None) -> Integers:
    """Note which of the unusable rows are harmless, and return the others.

    `keys` are the columns in which such a row failed: those of the time, if there are any.
    """
    rows = np.flatnonzero(~usable)
    last = np.flatnonzero(usable)[-1] if usable.any() else len(table)
    header = [words.fold(name) for name in table.names]
    sums = counts.values[usable].sum(axis=0) if counts else None
    totals, headers, remarks, bad = [], [], [], []
    for row, cells in zip(rows.tolist(), table.rows(rows), strict=True):
        filled = [cell for cell in cells if cell]
        if not filled:
            continue
        folded = [words.fold(cell) for cell in cells]
        labels = [folded[j] for j in keys if cells[j]] + [words.fold(filled[0])]
        counted = counts is not None and bool(counts.known[row].any())
        dated = any(kind_of(cells[j]) in ("date", "number") for j in keys)
        if any(words.TOTAL.search(label) for label in labels) or (
            counts and counted and not dated and _is_sum(counts, row, sums, usable)
        ):
            totals.append(row)
        elif all(folded[j] == header[j] != "" for j in keys):
            headers.append(row)
        elif not counted and not dated and _is_remark(filled, row > last, len(table.filled)):
            remarks.append(row)
        elif counts and not (counted or counts.bad[row].any() or any(cells[j] for j in keys)):
            remarks.append(row)
        else:
            bad.append(row)
    table.note_rows(totals, "of totals")
    table.note_rows(headers, "repeating the header")
    table.note_rows(remarks, "of remarks")
    return np.array(bad, np.int64)


def _is_sum(counts: Counts, row: int, sums: Integers | None, usable: Mask) -> bool:
    known = counts.known[row]
    return sums is not None and usable.sum() > 1 and bool((counts.values[row] == sums)[known].all())


def _is_remark(filled: list[str], at_end: bool, width: int) -> bool:
    """Words on a line of their own. A short cell with a digit is more likely spoilt data."""
    if filled[0].startswith(("#", "```", "* ")) and not filled[0].endswith(("!", "?", "#")):
        return True
    wordy = sum(map(str.isalpha, filled[0])) > max(2, sum(map(str.isdigit, filled[0])) / 2)
    if width == 1:
        return at_end and wordy and len(filled[0].split()) > 2
    return wordy and (len(filled) == 1 or (at_end and (len(filled) < width or ":" in filled[0])))


def check_counts(table: Table, usable: Mask, columns: list[int], counts: Counts) -> Mask:
    """Deal with bad counts in the usable rows. Returns which cells hold a count to use."""
    known = counts.known & usable[:, None]
    for k, column in enumerate(columns):
        table.reject(np.flatnonzero(usable & counts.bad[:, k]), column, NOT_A_COUNT)
    if table.separator and any(table.names):
        # In 2024-03-01,1,234 the count would pass for 1.
        last = max(j for j, name in enumerate(table.names) if name)
        for column in (j for j in table.filled if j > last and j not in columns):
            codes, texts = table.distinct(column)
            shifted = table.kind(last) == "text"
            spilt = [kind_of(text) == "number" or (shifted and text != "") for text in texts]
            rows = np.flatnonzero(usable & np.array(spilt)[codes])
            why = "past the end of the header, as when a separator in a cell is not in quotes"
            table.reject(rows, column, why)
            known[rows] = False
    return known


def labelled_totals(table: Table, rows: Integers) -> Mask:
    """Which of some rows have a cell that says only 'Total' or 'All'."""
    marked = np.zeros(len(rows), bool)
    for column in (j for j in table.filled if table.kind(j) in ("text", "number")):
        codes, texts = table.distinct(column)
        labels = [words.fold(text).removeprefix("grand ").rstrip(":") for text in texts]
        marked |= np.array([bool(words.TOTAL.fullmatch(label)) for label in labels])[codes[rows]]
    return marked
