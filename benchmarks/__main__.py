import platform
import sys

from benchmarks import exchange, levelling, passes, processes, risk, variants

BENCHMARKS = {
    "undated": passes.undated,
    "calendar": passes.on_a_calendar,
    "progress": passes.under_way,
    "lags": passes.maximum_lags,
    "loops": passes.loop_chains,
    "variants": variants.cheapest,
    "shortening": variants.shortening,
    "mixed": variants.mixed_calendars,
    "risk": risk.against_pmcontrols,
    "levelling": levelling.public_cases,
    "crews": levelling.first_schedule,
    "exchange": exchange.hotel,
    "command": processes.whole_command,
    "growth": processes.growth,
    "summaries": processes.linked_summaries,
}

if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
    sys.exit(f"No benchmark {', '.join(sorted(unknown))}. Choose from {', '.join(BENCHMARKS)}.")
print(f"Python {platform.python_version()} on {platform.machine()}. CPU seconds, the best of several runs.")
for name in sys.argv[1:] or BENCHMARKS:
    BENCHMARKS[name]()
