"""Writes results into the manual. A table stands between the comments `<!-- SUITE -->` and `<!-- end -->`."""

import re
from collections.abc import Mapping, Sequence

from chart import chart
from systems import BENCH
from tables import Result, tables
from targets import targets_table

PAGE, CHART = BENCH.parent / "docs" / "performance.md", BENCH.parent / "docs" / "filter-gains.svg"


def place(page: str, name: str) -> slice:
    found = re.search(f"<!-- {name} -->\n(.*?)<!-- end -->", page, re.DOTALL)
    if not found:
        raise SystemExit(f"{PAGE} lacks the comments <!-- {name} --> and <!-- end -->")
    return slice(*found.span(1))


def publish(results: Mapping[str, Sequence[Result]]) -> None:
    page = PAGE.read_text()
    texts = {suite: tables(rows) for suite, rows in results.items()}
    texts["targets"] = targets_table(results, page[place(page, "targets")])
    for name, text in texts.items():
        old = place(page, name)
        page = f"{page[: old.start]}\n{text}\n{page[old.stop :]}"
    PAGE.write_text(page)
    if "papers" in results:
        CHART.write_text(chart(results["papers"]))
