"""The report: one page of HTML that needs no other file and runs no script."""

import base64
import io
from collections.abc import Callable
from html import escape
from typing import Any

from matplotlib.figure import Figure

from .. import plots
from .._planning.backtests import Backtest
from .plan_summary import Findings, capacity_cells

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = """
:root { color-scheme: light dark; }
body { font: 1rem/1.55 system-ui, sans-serif; max-width: 48rem; margin: auto; padding: 1rem; }
h1 { font-size: 1.6rem; line-height: 1.25; }
h1, p { overflow-wrap: anywhere; }
h2 { font-size: 1.25rem; margin-top: 2.2rem; border-bottom: 1px solid #8886; }
figure { margin: 1rem 0; break-inside: avoid; }
img { width: 100%; height: auto; border-radius: 4px; }
figcaption { font-size: 0.9rem; opacity: 0.8; }
.table { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 0.15rem 0.5rem; text-align: right; border-bottom: 1px solid #8884; }
th:first-child { text-align: left; }
tbody th { font-weight: normal; }
"""


def page(findings: Findings) -> str:
    """The findings with their pictures: the plan first, then the evidence for it."""
    text = {
        heading: f"<h2>{heading}</h2>\n<p>{escape(' '.join(sentences))}</p>"
        for heading, sentences in findings.sections().items()
    }
    parts = [
        text["Plan"],
        _figure(
            plots.capacity_plan,
            findings.plan,
            3.8,
            "Capacity and forecast demand. The gap between them is the reserve for busy spells.",
        ),
        _table(*capacity_cells(findings.plan, 96)),
        text["Backtest"],
    ]
    if isinstance(findings.backtest, Backtest):
        parts += [
            _table(*findings.backtest._cells()),
            _figure(
                plots.backtest_record,
                findings.backtest,
                6,
                "Above, each rule's record so far: one that keeps its promise ends near the "
                "target or below it. Below, the backlog that this plan would have left.",
            ),
        ]
    parts += [
        text["Counts"],
        _figure(
            plots.demand_history,
            findings.counts,
            5.5,
            "The demand that was read. Check that it looks like your service.",
        ),
        text["Fit"],
        _figure(
            plots.fit_diagnostics,
            findings.fit,
            6,
            "Above, how much demand varies, beside how much Poisson demand would. Below, how "
            "alike nearby periods are: bars above the grey band mean that busy spells last.",
        ),
        text["Scope"],
    ]
    title, body = escape(f"Capacity plan for {findings.source}"), "\n".join(parts)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{title}</title>
<style>{_STYLE}</style>
</head>
<body>
<h1>{title}</h1>
{body}
</body>
</html>
"""


def _figure(draw: Callable[[Any, Figure], Figure], subject: Any, height: float, note: str) -> str:
    picture = io.BytesIO()
    with plots.styled():
        figure = draw(subject, Figure(figsize=(7.2, height)))
        figure.savefig(picture, format="png", dpi=160, metadata={"Software": None})
    data = base64.b64encode(picture.getvalue()).decode()
    alt = "Chart of " + " and ".join(" ".join(ax.get_ylabel().split()) for ax in figure.axes)
    return (
        f'<figure><img alt="{escape(alt)}" src="data:image/png;base64,{data}">'
        f"<figcaption>{escape(note)}</figcaption></figure>"
    )


def _table(header: list[str], rows: list[list[str]]) -> str:
    head = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in header)
    body = "\n".join(
        f'<tr><th scope="row">{escape(name)}</th>'
        + "".join(f"<td>{escape(cell)}</td>" for cell in cells)
        + "</tr>"
        for name, *cells in rows
    )
    table = f"<table><thead><tr>{head}</tr></thead>\n<tbody>{body}</tbody></table>"
    return f'<div class="table" tabindex="0">{table}</div>'
