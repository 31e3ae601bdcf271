"""Times contenders in turn, and refuses to report a race whose answers differ."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Mapping


def race(title: str, contenders: Mapping[str, Callable[[], object]], rounds: int = 5) -> float:
    """Prints each one's time and its ratio to the first, which is xlcpm. Returns the first one's time."""
    best, answers = best_times(contenders, rounds)
    ours = next(iter(contenders))
    if wrong := [name for name, answer in answers.items() if answer != answers[ours]]:
        raise SystemExit(f"{title}: {', '.join(wrong)} and {ours} disagree.")
    report(title, best)
    return best[ours]


def best_times(
    contenders: Mapping[str, Callable[[], object]], rounds: int
) -> tuple[dict[str, float], dict[str, object]]:
    """The least CPU time of each, and its answer."""
    best = dict.fromkeys(contenders, float("inf"))
    answers = {}
    for _ in range(rounds):
        for name, run in contenders.items():
            gc.collect()
            began = time.process_time()
            answers[name] = run()
            best[name] = min(best[name], time.process_time() - began)
    return best, answers


def report(title: str, seconds: Mapping[str, float]) -> None:
    print(f"\n{title}")
    ours = next(iter(seconds.values()))
    for name, time_taken in seconds.items():
        print(f"  {name:32}{time_taken:9.4f} s{time_taken / ours:9.2f} x", flush=True)
