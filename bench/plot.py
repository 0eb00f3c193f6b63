"""Draws the plots of docs/performance.md from the JSON of `scripts/bench crypto` and `scripts/bench chain`."""

import json
import math
import sys
from dataclasses import dataclass
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
WIDTH, HEIGHT = 300, 270  # of one panel
LEFT, RIGHT, TOP, BOTTOM = 52, 284, 34, 222
GREY, BLUE, ORANGE, GREEN = "#6b7280", "#0072b2", "#d55e00", "#009e73"

Points = list[tuple[float, float]]


@dataclass
class Line:
    label: str
    colour: str
    points: Points


def text(x: float, y: float, words: object, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}"{extra}>{words}</text>'


def panel(title: str, x_label: str, x_ticks: list[int], y_ticks: list[int], log: bool, lines: list[Line]) -> str:
    scale = math.log if log else float

    def across(x: float) -> float:
        return LEFT + (RIGHT - LEFT) * x / x_ticks[-1]

    def up(y: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (scale(y) - scale(y_ticks[0])) / (scale(y_ticks[-1]) - scale(y_ticks[0]))

    parts = [text((LEFT + RIGHT) / 2, 20, title, extra=' font-weight="bold"'), text((LEFT + RIGHT) / 2, 258, x_label)]
    for y in y_ticks:
        parts += [f'<path d="M{LEFT} {up(y):.0f}H{RIGHT}" stroke="#e5e7eb"/>', text(LEFT - 6, up(y) + 4, f"{y:,}", "end")]
    parts += [text(across(x), BOTTOM + 17, x) for x in x_ticks]
    for line in lines:
        points = [(f"{across(x):.1f}", f"{up(y):.1f}") for x, y in line.points]
        path = " ".join(f"{x},{y}" for x, y in points)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{line.colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x}" cy="{y}" r="2.5" fill="{line.colour}"/>' for x, y in points]
    return "\n".join(parts)


def write(name: str, panels: list[str], legend: list[Line]) -> None:
    width, height = WIDTH * len(panels), HEIGHT + 30
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" '
        'font-family="sans-serif" font-size="12" fill="#111827">',
        f'<rect width="{width}" height="{height}" fill="white"/>',
    ]
    parts += [f'<g transform="translate({WIDTH * index})">\n{body}\n</g>' for index, body in enumerate(panels)]
    for index, line in enumerate(legend):
        x = LEFT + index * (width - LEFT) / len(legend)
        parts.append(f'<path d="M{x:.0f} {HEIGHT + 12}h20" stroke="{line.colour}" stroke-width="3"/>')
        parts.append(text(x + 26, HEIGHT + 16, line.label, "start"))
    (DOCS / name).write_text("\n".join([*parts, "</svg>\n"]), encoding="utf-8")


def plot_attributes(report: dict) -> None:
    cores = report["cores"]
    contenders = [
        ("rabe", GREY, ("rabe", 1, "cold")),
        ("CDEdit, one thread", ORANGE, ("cdedit", 1, "cold")),
        (f"CDEdit, {cores} threads", BLUE, ("cdedit", cores, "cold")),
        (f"CDEdit, {cores} threads, warm", GREEN, ("cdedit", cores, "warm")),
    ]
    rows = [row for row in report["rows"] if row["policy"] == "and"]

    def lines(algorithm: str) -> list[Line]:
        def points(key: tuple) -> Points:
            chosen = [row for row in rows if (row["library"], row["threads"], row["caches"]) == key]
            return [(row["attributes"], row["ms"][algorithm]) for row in chosen]

        return [Line(label, colour, points(key)) for label, colour, key in contenders]

    panels = [
        panel(f"{name}, ms", "attributes", [10, 40, 70, 100], [1, 10, 100, 1000, 3000], True, lines(name.lower()))
        for name in ("KeyGen", "Hash", "Adapt")
    ]
    write("time-by-attributes.svg", panels, lines("hash"))


def plot_n_times(report: dict) -> None:
    rows = report["n_times"]
    step = 10 * math.ceil(max(row["one_time"] for row in rows) / 40)

    def lines(target: str) -> list[Line]:
        kinds = [("n one-time tokens", ORANGE, "one_time"), ("one n-times token", BLUE, "n_times")]
        chosen = [row for row in rows if row["target"] == target]
        return [Line(label, colour, [(row["n"], row[key]) for row in chosen]) for label, colour, key in kinds]

    panels = [
        panel(f"Editing n {target}, seconds", "n", [1, 4, 8, 16, 32], list(range(0, 5 * step, step)), False, lines(target))
        for target in ("records", "blocks")
    ]
    write("n-times.svg", panels, lines("records"))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit("usage: scripts/bench plot CRYPTO.json CHAIN.json")
    crypto, chain = (json.loads(Path(name).read_bytes()) for name in sys.argv[1:])
    if not chain["n_times"]:
        sys.exit("the chain's figures have no n-times comparison: measure them without --quick")
    plot_attributes(crypto)
    plot_n_times(chain)
