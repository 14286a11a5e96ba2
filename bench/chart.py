"""The chart of the papers' experiments: bars that rise or fall from a gain of 1, on a log scale."""

import math
from collections.abc import Sequence
from html import escape

from suites import FILTERS
from tables import Result

WIDTH, HEIGHT, LEFT, TOP, BOTTOM, BAR = 760, 340, 44, 70, 306, 32
SERIES = {"published": "#8c959f", FILTERS[0]: "#0072b2", FILTERS[1]: "#e69f00"}
TITLE = "Times as fast as no_filtering (log scale)"


def text(x: float, y: float, content: str, anchor: str = "middle", size: int = 13) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" font-size="{size}">{escape(content)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{width:.1f}" height="{height:.1f}" fill="{colour}"/>'


def chart(results: Sequence[Result]) -> str:
    groups = {it.comparison.name: [it.comparison.published or 1, *map(it.ratio, FILTERS)] for it in results}
    gains = [1, *(gain for group in groups.values() for gain in group)]
    low, high = min(gains) / 1.5, max(gains) * 1.3

    def level(gain: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * math.log(gain / low) / math.log(high / low)

    # It brings its own background, since an image cannot know the colour of the page.
    parts = [box(0, 0, WIDTH, HEIGHT, "#fff"), text(LEFT, 26, TITLE, "start", 16)]
    for place, (name, colour) in enumerate(SERIES.items()):
        parts += [box(LEFT + 140 * place, 40, 12, 12, colour), text(LEFT + 140 * place + 18, 51, name, "start")]
    for tick in (step * 10.0**power for power in range(-2, 5) for step in (1, 3)):
        if low <= tick <= high:
            parts.append(box(LEFT, level(tick), WIDTH - LEFT - 12, 1, "#57606a" if tick == 1 else "#e4e7eb"))
            parts.append(text(LEFT - 8, level(tick) + 5, f"{tick:g}", "end"))
    for place, (name, group) in enumerate(groups.items()):
        middle = LEFT + (WIDTH - LEFT - 12) * (place + 0.5) / len(groups)
        parts.append(text(middle, BOTTOM + 20, name))
        for offset, (gain, colour) in enumerate(zip(group, SERIES.values(), strict=True), start=-1):
            x, top = middle + offset * BAR, level(max(gain, 1))
            parts.append(box(x - BAR / 2 + 1, top, BAR - 2, abs(level(gain) - level(1)), colour))
            parts.append(text(x, top - 5, f"{gain:.{0 if gain >= 100 else 1}f}", size=12))
    frame = f'width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" fill="#1f2328"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {frame} role="img">'
    return "\n".join([opening, f"<title>{TITLE}</title>", *parts, "</svg>\n"])
