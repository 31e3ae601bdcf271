"""Seeded task lists with nested summaries, and every kind of link to and from them."""

import random

HEADER = ["ID", "Duration", "Predecessors", "Outline Level", "Calendar", "Choice", "Cost", "Not before"]


def outlined_table(seed, calendars=False, choices=False, maximum_lags=False):
    rng = random.Random(seed)
    rows, finished = [HEADER], []
    summaries = set()

    def link(earlier, to_summary):
        from_summary = earlier in summaries
        kind = rng.choice(["FS"] * 5 + ["SS"] * (1 if from_summary else 3) + ["FF", "SF"] * (not to_summary))
        lag = rng.choice(
            ["", "", "", "+1", "+2", "-1", *["+2ed"] * calendars, *["+50%"] * (not from_summary)]
        )
        if maximum_lags and not (from_summary or to_summary) and rng.random() < 0.3:
            lag = f"+0..{rng.randint(0, 6)}"
        return f"{earlier} {kind}{lag}"

    def add(name, level):
        is_summary = level == 1 or (level == 2 and rng.random() < 0.2)
        known = sorted(finished, key=lambda each: each not in summaries or rng.random() < 0.3)[:6]
        wanted = rng.choice([1, 1, 2] if is_summary else [0, 0, 0, 1])
        links = ", ".join(link(each, is_summary) for each in rng.sample(known, min(len(known), wanted)))
        if is_summary:
            rows.append([name, None, links, level])
            for number in range(rng.randint(2, 4)):
                add(f"{name}{number}", level + 1)
            summaries.add(name)
        else:
            calendar = rng.choice([None, None, "Elapsed"]) if calendars else None
            choice = f"way{name[:-1]}" if choices and name[-1] in "01" and name[0] in "QS" else None
            not_before = rng.choice([None] * 9 + [4])
            duration, cost = rng.choice([0, 1, 2, 3, 3, 5]), rng.randint(1, 9)
            rows.append([name, duration, links, level, calendar, choice, cost, not_before])
        finished.insert(0, name)

    for phase in "PQRS":
        add(phase, 1)
    return rows
