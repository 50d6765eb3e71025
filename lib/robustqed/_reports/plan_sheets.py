"""The plan as a CSV file or a workbook."""

import io

import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font

from .plan_summary import Findings, labels


def csv_file(findings: Findings) -> bytes:
    """A row for each period. No text of the user's is in it."""
    table = findings.plan.table
    table = table.set_axis(labels(table.index)).rename_axis("time")
    return str(table.to_csv(float_format="%.2f", lineterminator="\n")).encode()


def workbook(findings: Findings) -> bytes:
    """A sheet with a row for each period, and a sheet with the summary."""
    book = Workbook()
    sheet, notes = book.worksheets[0], book.create_sheet("Summary")
    sheet.title, sheet.freeze_panes = "Plan", "A2"
    sheet.append(["time", *findings.plan.table.columns])
    for time, mean, spread, capacity in findings.plan.table.itertuples():
        start = time.tz_localize(None).to_pydatetime() if isinstance(time, pd.Timestamp) else time
        sheet.append([start, round(mean, 2), round(spread, 2), capacity])
    for cell in sheet["A"]:
        cell.number_format = "ddd yyyy-mm-dd hh:mm"
    for cell in sheet[1]:
        cell.font, cell.alignment = Font(bold=True), Alignment(horizontal="right")
    sheet.column_dimensions["A"].width = 24

    notes.append(["File", findings.source])
    for heading, sentences in findings.sections().items():
        for sentence in sentences:
            notes.append([heading, sentence])
    for cell in notes["B"]:
        # Text stays text, even if it starts with "=" and the cell is later edited.
        cell.data_type, cell.quotePrefix = "s", True
        cell.alignment = Alignment(wrap_text=True)
    notes.column_dimensions["B"].width = 110

    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
