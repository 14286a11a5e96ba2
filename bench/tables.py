"""From a suite's measures to its tables, in Markdown."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from suites import SPEED, Comparison
from systems import Measure


@dataclass(frozen=True)
class Result:
    comparison: Comparison
    ours: Measure
    peers: Mapping[str, Measure]

    def ratio(self, peer: str) -> float:
        ratio = self.peers[peer].seconds / self.ours.seconds
        return 1 / ratio if self.comparison.reading.ours_over_theirs else ratio


def figure(ratio: float) -> str:
    return f"{ratio:.{0 if ratio >= 100 else 1 if ratio >= 10 else 2}f}"


def line(cells: Iterable[str]) -> str:
    return "| " + " | ".join(cells) + " |\n"


def header(result: Result) -> tuple[str, ...]:
    reading = result.comparison.reading
    peers = (cell for peer in result.peers for cell in (f"{peer} ms", "MB", reading.ratio))
    published = ["published"] if result.comparison.published else []
    return ("program", f"{reading.ours} ms", "MB", *peers, *published)


def cost(run: Measure) -> list[str]:
    return [f"{1000 * run.seconds:.1f}", f"{run.megabytes:.0f}"]


def row(result: Result) -> str:
    peers = (cell for peer, run in result.peers.items() for cell in (*cost(run), figure(result.ratio(peer))))
    published = [str(result.comparison.published)] if result.comparison.published else []
    return line([result.comparison.name, *cost(result.ours), *peers, *published])


def table(results: Sequence[Result]) -> str:
    first, titles = results[0], header(results[0])
    text = line(titles) + line(["---", *["--:"] * (len(titles) - 1)]) + "".join(map(row, results))
    if len(results) > 2 and first.peers and first.comparison.reading is SPEED:
        means = (statistics.geometric_mean(result.ratio(peer) for result in results) for peer in first.peers)
        text += line(["geometric mean", "", "", *(cell for mean in means for cell in ("", "", f"**{figure(mean)}**"))])
    return text


def tables(results: Sequence[Result]) -> str:
    """One table for each set of columns."""
    headers = dict.fromkeys(map(header, results))
    return "\n".join(table([result for result in results if header(result) == titles]) for titles in headers)
