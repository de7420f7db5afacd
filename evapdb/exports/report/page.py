"""The pieces of an HTML report. Text is escaped as it is added."""

import json
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from importlib.resources import files
from string import Template
from typing import Any

import pandas as pd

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
    for at, (label, (x, y)) in enumerate(series.items(), first):
        colour = _COLOURS[at % len(_COLOURS)]
        hatch = {"shape": _HATCHES[at % len(_HATCHES)], "fillmode": "overlay", "fgcolor": "white", "size": 5}
        style = (
            {"type": "bar", "marker": {"color": colour, "pattern": hatch}}
            if bars
            else {
                "mode": "lines",
                "line": {"color": colour, "dash": _DASHES[(at - first) % len(_DASHES)], "width": width},
            }
        )
        values = [None if math.isnan(each) else float(each) for each in y]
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


class Page:
    def __init__(self, title: str, tidy: Callable[[str], str] = str) -> None:
        """``tidy`` is applied to the text of paragraphs, lists and tables."""
        self.title, self._body, self._figures = title, list[str](), dict[str, Any]()
        self._captions: dict[str, str] = {}
        self._tidy = tidy

    def _safe(self, text: str) -> str:
        return escape(self._tidy(text))

    def text(self, tag: str, text: str, style: str = "") -> None:
        self._body.append(f"<{tag}{f' class={style}' * bool(style)}>{self._safe(text)}</{tag}>")

    def items(self, lines: Sequence[str]) -> None:
        self._body.append(f"<ul>{''.join(f'<li>{self._safe(line)}</li>' for line in lines)}</ul>")

    def table(self, name: str, frame: pd.DataFrame) -> None:
        """Quantities are rounded, and each cell's ``data-value`` has all its digits."""
        numeric = [' class="number"' * pd.api.types.is_float_dtype(kind) for kind in frame.dtypes]

        def cell(tag: str, kind: str, value: Any) -> str:
            if isinstance(value, float) and not pd.isna(value):
                return f'<{tag}{kind} data-value="{float(value)!r}">{rounded(value)}</{tag}>'
            return f"<{tag}{kind}>{'' if pd.isna(value) else self._safe(str(value))}</{tag}>"

        def row(tag: str, values: Iterable[Any]) -> str:
            return f"<tr>{''.join(cell(tag, kind, value) for kind, value in zip(numeric, values, strict=True))}</tr>"

        body = "".join(row("td", values) for values in frame.itertuples(index=False))
        self._body.append(f'<table id="{name}"><thead>{row("th", frame.columns)}</thead><tbody>{body}</tbody></table>')

    def drawing(self, caption: str, svg: str, small_print: str) -> None:
        caption, small_print = self._safe(caption), self._safe(small_print)
        self._body.append(f"<figure><figcaption>{caption}</figcaption>{svg}<small>{small_print}</small></figure>")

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
            traces = [each | {"x": each["y"], "y": each["x"], "orientation": "h"} for each in traces]
            layout |= {"xaxis": layout["yaxis"], "yaxis": _axis(axes[0]) | {"dtick": 1, "ticksuffix": " "}}
            if labels := list(map(_label, order)):
                layout["yaxis"] |= {"categoryorder": "array", "categoryarray": labels}
        self._add(name, title, traces, layout)

    def ranges(self, name: str, title: str, unit: str, labels: Iterable[str], *amounts: Iterable[float]) -> None:
        """A point in a range for each label, from the top down. The ``amounts`` are the points, lows and highs."""
        names, (points, lows, highs) = list(map(_label, labels)), (list(map(float, each)) for each in amounts)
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
        for at, (unit, series) in enumerate(panels.items()):
            axis = "" if at == len(panels) - 1 else str(at + 2)  # the lowest has the axis of time
            domain = [max(1 - (at + 1) * share, 0), 1 - at * share - 0.05 * (at > 0)]
            layout[f"yaxis{axis}"] = _layout(("", unit), zero=unit != "°F")["yaxis"] | {"domain": domain}
            traces += [each | {"yaxis": f"y{axis}"} for each in _traces(series, "", first=len(traces), width=1.5)]
        self._add(name, title, traces, layout | {"showlegend": True, "height": 120 + 160 * len(panels)})

    def _add(self, name: str, title: str, traces: list[dict[str, Any]], layout: dict[str, Any]) -> None:
        self._figures[name], self._captions[name] = {"data": traces, "layout": layout}, title
        self._body.append(
            f'<figure><figcaption>{escape(title)}</figcaption><div class="chart" id="{name}"></div></figure>'
        )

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

        template = Template(files("evapdb.exports.report").joinpath("report.html").read_text(encoding="utf-8"))
        figures = json.dumps(self._figures).replace("<", "\\u003c")
        body = "\n".join(self._body)
        return template.substitute(
            title=escape(self.title), body=body, figures=figures, plotly=get_plotlyjs(), version=__version__
        )
