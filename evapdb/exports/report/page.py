"""The pieces of an HTML report."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from html import escape
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from evapdb.exports.report.county_map import CountyMap
from evapdb.text import rounded
from evapdb.version import __version__

#: Okabe and Ito's colours, which the colour-blind can tell apart. Dashes and hatching serve in grey print.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
_HATCHES = ("", "/", ".", "\\", "x", "-")
Series = Mapping[str, tuple[Iterable[Any], Iterable[float]]]


def _label(value: Any) -> Any:
    """Plotly reads tags in its labels."""
    return escape(value, quote=False) if isinstance(value, str) else float(value)


def _traces(series: Series, bars: str, first: int = 0, width: float = 2.5) -> list[dict[str, Any]]:
    """``first`` is the place of the first among the chart's colours. A line breaks at a NaN."""
    traces = []
    for index, (label, (x, y)) in enumerate(series.items(), first):
        colour = _COLOURS[index % len(_COLOURS)]
        hatch = {"shape": _HATCHES[index % len(_HATCHES)], "fillmode": "overlay", "fgcolor": "white", "size": 5}
        style = (
            {"type": "bar", "marker": {"color": colour, "pattern": hatch}}
            if bars
            else {
                "mode": "lines",
                "line": {"color": colour, "dash": _DASHES[(index - first) % len(_DASHES)], "width": width},
            }
        )
        values = [None if math.isnan(value) else float(value) for value in y]
        trace = {"name": _label(label), "x": list(map(_label, x)), "y": values}
        traces.append(trace | style | ({"mode": "lines+markers"} if not bars and len(values) < 12 else {}))
    return traces


def _axis(title: str) -> dict[str, Any]:
    return {"title": {"text": _label(title), "standoff": 8}, "automargin": True}


def _layout(axes: tuple[str, str], *, zero: bool = True) -> dict[str, Any]:
    return {
        "xaxis": _axis(axes[0]) | {"showgrid": False},
        "yaxis": _axis(axes[1]) | {"rangemode": "tozero" if zero else "normal", "gridcolor": "#e4e4e4"},
        # Under the chart, and so clear of the toolbar, which has the top margin to itself.
        "legend": {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal"},
        "margin": {"l": 55, "r": 10, "t": 30, "b": 45},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#222"},
        "height": 340,
    }


@cache
def _templates() -> Environment:
    loader = PackageLoader("evapdb.exports", "report")
    return Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=StrictUndefined)


class Page:
    """Collects the blocks of a report. The template report.html has a macro for each kind."""

    def __init__(self, title: str, tidy: Callable[[str], str] = str) -> None:
        """``tidy`` is applied to the text of paragraphs, lists and tables."""
        self.title, self._tidy = title, tidy
        self._blocks: list[tuple[str, dict[str, Any]]] = []
        self._figures: dict[str, Any] = {}
        self._captions: dict[str, str] = {}

    def text(self, tag: str, text: str, style: str = "") -> None:
        self._blocks.append(("text", {"tag": tag, "text": self._tidy(text), "style": style}))

    def items(self, lines: Sequence[str]) -> None:
        self._blocks.append(("list", {"lines": list(map(self._tidy, lines))}))

    def table(self, name: str, frame: pd.DataFrame) -> None:
        """Quantities are rounded, and each cell's ``data-value`` has all its digits."""
        is_numeric = [pd.api.types.is_float_dtype(kind) for kind in frame.dtypes]

        def cell(value: Any, is_number: bool) -> tuple[str, bool, str]:
            if pd.isna(value):
                return "", is_number, ""
            if isinstance(value, float):
                return rounded(value), is_number, repr(float(value))
            return self._tidy(str(value)), is_number, ""

        header, *rows = (
            list(map(cell, values, is_numeric)) for values in (frame.columns, *frame.itertuples(index=False))
        )
        self._blocks.append(("table", {"name": name, "header": header, "rows": rows}))

    def county_map(self, caption: str, drawing: CountyMap, small_print: str) -> None:
        self._blocks.append(
            ("map", {"caption": self._tidy(caption), "map": drawing, "small_print": self._tidy(small_print)})
        )

    def chart(
        self,
        name: str,
        title: str,
        axes: tuple[str, str],
        series: Series,
        bars: str = "",
        zero: bool = True,
        across: bool = False,
        ticks: Sequence[int] = (),
        order: Iterable[str] = (),
    ) -> None:
        """Lines, or bars that ``group`` or are stacked as ``relative``. Those ``across`` may have an ``order``."""
        traces = _traces(series, bars)
        layout: dict[str, Any] = _layout(axes, zero=zero) | {"barmode": bars or "group", "showlegend": len(traces) > 1}
        if ticks:
            layout["xaxis"] |= {"tickvals": list(map(float, ticks))}
        if across:  # so that long names can be read
            traces = [trace | {"x": trace["y"], "y": trace["x"], "orientation": "h"} for trace in traces]
            layout |= {"xaxis": layout["yaxis"], "yaxis": _axis(axes[0]) | {"dtick": 1, "ticksuffix": " "}}
            if labels := list(map(_label, order)):
                layout["yaxis"] |= {"categoryorder": "array", "categoryarray": labels}
        self._add(name, title, traces, layout)

    def ranges(self, name: str, title: str, unit: str, labels: Iterable[str], *amounts: Iterable[float]) -> None:
        """A point in a range for each label, from the top down. The ``amounts`` are the points, lows and highs."""
        names, (points, lows, highs) = list(map(_label, labels)), (list(map(float, amount)) for amount in amounts)
        widths = [high - low for low, high in zip(lows, highs, strict=True)]
        traces: list[dict[str, Any]] = [
            {
                "name": "5 to 95 %",
                "type": "bar",
                "orientation": "h",
                "base": lows,
                "x": widths,
                "y": names,
                "width": 0.4,
                "marker": {"color": _COLOURS[5]},
            },
            {
                "name": "the run",
                "mode": "markers",
                "x": points,
                "y": names,
                "marker": {"color": _COLOURS[-1], "size": 9},
            },
        ]
        layout = _layout(("", unit))
        layout |= {"xaxis": layout["yaxis"], "yaxis": _axis("") | {"autorange": "reversed", "ticksuffix": " "}}
        self._add(name, title, traces, layout)

    def panels(self, name: str, title: str, panels: Mapping[str, Series], x_title: str = "") -> None:
        """Charts of lines, one under another on the same axis of time. Each panel goes by the title of its own axis."""
        layout, share = _layout((x_title, "")), 1 / len(panels)
        traces: list[dict[str, Any]] = []
        for index, (unit, series) in enumerate(panels.items()):
            axis = "" if index == len(panels) - 1 else str(index + 2)  # the lowest has the axis of time
            domain = [max(1 - (index + 1) * share, 0), 1 - index * share - 0.05 * (index > 0)]
            layout[f"yaxis{axis}"] = _layout(("", unit), zero=unit != "°F")["yaxis"] | {"domain": domain}
            traces += [trace | {"yaxis": f"y{axis}"} for trace in _traces(series, "", first=len(traces), width=1.5)]
        self._add(name, title, traces, layout | {"showlegend": True, "height": 120 + 160 * len(panels)})

    def _add(self, name: str, title: str, traces: list[dict[str, Any]], layout: dict[str, Any]) -> None:
        self._figures[name], self._captions[name] = {"data": traces, "layout": layout}, title
        self._blocks.append(("chart", {"name": name, "title": title}))

    def figures(self, *subtitles: str) -> dict[str, Any]:
        """Each chart as a Plotly figure that can stand alone."""
        from plotly.graph_objects import Figure

        small_print = "".join(f"<br><sub>{_label(line)}</sub>" for line in subtitles)
        return {
            name: Figure(figure).update_layout(
                title={"text": _label(self._captions[name]) + small_print, "x": 0.01, "y": 0.96, "yanchor": "top"},
                template="plotly_white",
                margin={"t": 110},
                height=480,
            )
            for name, figure in self._figures.items()
        }

    def html(self) -> str:
        from plotly.offline import get_plotlyjs

        figures = json.dumps(self._figures).replace("<", "\\u003c")
        parts = {"title": self.title, "blocks": self._blocks, "version": __version__}
        return _templates().get_template("report.html").render(parts, figures=figures, plotly=get_plotlyjs())
