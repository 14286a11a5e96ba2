"""What is measured: each comparison is one program on pccfd and on its peers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from systems import BENCH, GECODE, GNU, OURS, SWI, System


@dataclass(frozen=True)
class Job:
    system: System
    files: Sequence[Path]
    goal: str
    includes_loading: bool = False
    """Otherwise the time of loading the same files and doing nothing is taken off."""
    by_the_clock: bool = False
    """Otherwise it is CPU time that counts."""


@dataclass(frozen=True)
class Comparison:
    name: str
    ours: Job
    peers: Mapping[str, Job]


ENGINE_SIZES = {
    "atoms": 600_000,
    "collatz": 100_000,
    "database": 200_000,
    "derivative": 200_000,
    "interpreter": 4000,
    "mandelbrot": 350,
    "meta_calls": 6000,
    "queens": 11,
    "quicksort": 4000,
    "reverse": 100_000,
    "search_tree": 300,
    "solutions": 200,
    "takeuchi": 6,
    "terms": 6000,
    "zebra": 400,
}

# SWI-Prolog's clpfd is about a hundred times slower than the others, so it gets a smaller size.
SOLVER_SIZES = {
    "assignment": (10, 8),
    "colouring": (16, 12),
    "factors": (3001, 301),
    "golomb": (9, 7),
    "involution": (12, 9),
    "knapsack": (8, 5),
    "langford": (11, 8),
    "latin": (5, 1),
    "magic_series": (60, 25),
    "magic_square": (4, 1),
    "pythagoras": (1500, 300),
    "queens": (12, 9),
    "schedule": (23, 19),
}

# A tree of every dead end takes far longer than the search, so it gets smaller sizes.
RECORDED_MODELS = {
    "log": ("recorded", ("queens(12)", "magic_squares(4, 16)", "orders(7)")),
    "tree": ("recorded and explained", ("queens(9)", "magic_squares(1, 4)", "orders(6)")),
}


def engine(_scratch: Path) -> Iterator[Comparison]:
    for name, size in ENGINE_SIZES.items():
        ours, *peers = (Job(system, [BENCH / "engine" / f"{name}.pl"], f"main({size})") for system in (OURS, GNU, SWI))
        yield Comparison(name, ours, {peer.system.name: peer for peer in peers})


def solver_job(system: System, name: str, size: int) -> Job:
    return Job(system, [*system.solver_support, BENCH / "solver" / f"{name}.pl"], f"main({size})")


def solver(_scratch: Path) -> Iterator[Comparison]:
    for name, (size, _) in SOLVER_SIZES.items():
        gecode = Job(GECODE, [BENCH / "peers" / "minizinc" / f"{name}.mzn"], f"n={size}", includes_loading=True)
        peers = {"GNU": solver_job(GNU, name, size), "Gecode": gecode}
        yield Comparison(f"{name} {size}", solver_job(OURS, name, size), peers)


def solver_beside_swi(_scratch: Path) -> Iterator[Comparison]:
    for name, (_, size) in SOLVER_SIZES.items():
        yield Comparison(f"{name} {size}", solver_job(OURS, name, size), {"SWI": solver_job(SWI, name, size)})


def posting(_scratch: Path) -> Iterator[Comparison]:
    for count in (100_000, 1_000_000):
        ours, swi = (
            Job(system, [*system.solver_support, BENCH / "posting" / "binary.pl"], f"main({count})")
            for system in (OURS, SWI)
        )
        # A million constraints take SWI-Prolog minutes.
        yield Comparison(f"{count:,} binary constraints", ours, {"SWI": swi} if count < 1_000_000 else {})


def choice_job(system: System, name: str, goal: str) -> Job:
    baseline = [*SWI.solver_support, BENCH / "peers" / "swi_choose.pl"] if system is SWI else []
    return Job(system, [*baseline, BENCH / "choices" / f"{name}.pl"], goal)


def choices(_scratch: Path) -> Iterator[Comparison]:
    for name in ("four_two_one", "less_than_8"):
        ours, swi = (choice_job(system, name, "main(50, [domain_bound])") for system in (OURS, SWI))
        yield Comparison(f"{name}, weights to 50", ours, {"SWI": swi})
    ours, swi = choice_job(OURS, "sampling", "main(200000, 1)"), choice_job(SWI, "sampling", "main(200000)")
    yield Comparison("200,000 runs of the loaded die", ours, {"SWI": swi})


def filters(_scratch: Path) -> Iterator[Comparison]:
    for name in ("four_two_one", "less_than_8", "s_optim"):
        unfiltered = choice_job(OURS, name, "main(50, [no_filtering])")
        for option in ("domain_bound", "prune_weights"):
            ours = choice_job(OURS, name, f"main(50, [{option}])")
            yield Comparison(f"{name}, {option}", ours, {"no_filtering": unfiltered})


def threads(_scratch: Path) -> Iterator[Comparison]:
    one, two = (replace(choice_job(OURS, "sampling", f"main(1000000, {n})"), by_the_clock=True) for n in (1, 2))
    yield Comparison("a million runs of the loaded die, two threads", two, {"one thread": one})


def scaling(_scratch: Path) -> Iterator[Comparison]:
    for count in (10_000, 100_000):
        goal = f"main({count}, scattered, [])"
        yield Comparison(f"a choice among {count:,} values", choice_job(OURS, "many_values", goal), {})
    yield Comparison("exact odds for 100 dice", choice_job(OURS, "dice_sum", "main(100)"), {})


def iterated(_scratch: Path) -> Iterator[Comparison]:
    for stages in (100, 1000, 10_000):
        yield Comparison(
            f"a workflow of {stages:,} stages", Job(OURS, [BENCH / "iterated" / "workflow.pl"], f"main({stages})"), {}
        )
    ours, plain = (Job(OURS, [BENCH / "iterated" / "game.pl"], f"main({way})") for way in ("iterated", "enumerated"))
    yield Comparison("a game of ten plies", ours, {"enumeration": plain})


def explanation_job(name: str, goal: str) -> Job:
    return Job(OURS, [BENCH / "explanations" / f"{name}.pl"], goal)


def explanations(_scratch: Path) -> Iterator[Comparison]:
    ours, afresh = (explanation_job("retraction", f"main({way}, 2000)") for way in ("retract", "afresh"))
    yield Comparison("2,000 times, one of 1,000 constraints retracted", ours, {"posting afresh": afresh})
    for way, (title, models) in RECORDED_MODELS.items():
        for model in models:
            ours, plain = (explanation_job("recording", f"main({how}, {model})") for how in (way, "plain"))
            yield Comparison(f"{model}, {title}", ours, {"plain run": plain})
    yield Comparison("the core of 8 pigeons among 100 other constraints", explanation_job("pigeons", "main"), {})


def start_up(_scratch: Path) -> Iterator[Comparison]:
    goal = "domain([X], 1, 3), X #> 2, write(X), nl"
    ours, swi = (Job(system, system.solver_support, goal, includes_loading=True) for system in (OURS, SWI))
    yield Comparison("with a constraint", ours, {"SWI": swi})


def loading(scratch: Path) -> Iterator[Comparison]:
    for count in (100_000, 1_000_000):
        facts = scratch / f"facts_{count}.pl"
        facts.write_text("".join(f"edge({n}, node_{n * 7919 % count}, {n % 100}).\n" for n in range(count)))
        goal = f"edge({count // 2}, Node, _), write(Node), nl"
        ours, swi = (Job(system, [facts], goal, includes_loading=True) for system in (OURS, SWI))
        yield Comparison(f"{count:,} facts", ours, {"SWI": swi})


SUITES: dict[str, Callable[[Path], Iterator[Comparison]]] = {
    suite.__name__: suite
    for suite in (
        engine,
        solver,
        solver_beside_swi,
        posting,
        choices,
        filters,
        threads,
        scaling,
        iterated,
        explanations,
        loading,
        start_up,
    )
}
