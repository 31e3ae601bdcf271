"""Small files of P6 and MS Project, put together by hand and not by the writers that are under test.

They begin on Monday 1 March 2027, and work from 8 to 12 and from 13 to 17.
"""

import random
from itertools import combinations
from xml.sax.saxutils import escape

import xlcpm
from xlcpm.exchange.reproduced import dates_of

OFFICE_DAY = "(0||0(s|08:00|f|12:00)())(0||1(f|17:00|s|13:00)())"


def clndr_data(days="23456", shifts=OFFICE_DAY, exceptions=""):
    """Day 1 is Sunday."""
    week = "".join(f"\x7f\x7f  (0||{day}()({shifts * (day in days)}))" for day in "1234567")
    return f"(0||CalendarData()((0||DaysOfWeek()({week}))(0||Exceptions()({exceptions}))))"


def at(day, hour=8):
    return f"2027-03-{day:02} {hour:02}:00"


def task(code, days, **fields):
    hours = {"target_drtn_hr_cnt": 8 * days, "remain_drtn_hr_cnt": 8 * days}
    usual = {"proj_id": 1, "clndr_id": 1, "task_type": "TT_Task", "status_code": "TK_NotStart"}
    return {"task_id": code, "task_code": code, "task_name": f"Do {code}", **usual, **hours, **fields}


def started(code, days, since, left, **fields):
    return task(
        code, days, status_code="TK_Active", act_start_date=since, remain_drtn_hr_cnt=8 * left, **fields
    )


def finished(code, days, since, until):
    return started(code, days, since, 0, act_end_date=until) | {"status_code": "TK_Complete"}


def relation(before, after, kind="FS", days=0, **fields):
    ends = {"pred_task_id": before, "task_id": after, "proj_id": 1, "pred_proj_id": 1}
    return {**ends, "pred_type": f"PR_{kind}", "lag_hr_cnt": 8 * days, **fields}


def project_row(key=1, name="Yard", **fields):
    dates = {"plan_start_date": at(1), "last_recalc_date": at(1)}
    return {"proj_id": key, "proj_short_name": name, "clndr_id": 1, "export_flag": "Y", **dates, **fields}


def xer(tasks, links=(), project=(), options=(), encoding="cp1252", **tables):
    tables = {
        "PROJECT": [project_row(**dict(project))],
        "CALENDAR": [
            {"clndr_id": 1, "clndr_name": "Five days", "day_hr_cnt": 10, "clndr_data": clndr_data()},
            {"clndr_id": 2, "clndr_name": "Seven days", "clndr_data": clndr_data("1234567")},
        ],
        "SCHEDOPTIONS": [{"proj_id": 1, **dict(options)}] if options else [],
        "TASK": tasks,
        "TASKPRED": links,
    } | tables
    lines = ["ERMHDR\t20.12\t2027-03-01\tProject\tadmin\tadmin\tdbxDatabaseNoName\tProject Management\tUSD"]
    for name, rows in tables.items():
        if fields := list(dict.fromkeys(field for row in rows for field in row)):
            lines += [f"%T\t{name}", "\t".join(["%F", *fields])]
            lines += ["\t".join(["%R", *(str(row.get(field, "")) for field in fields)]) for row in rows]
    return "\r\n".join([*lines, "%E", ""]).encode(encoding)


def on(day, hour=8):
    return f"2027-03-{day:02}T{hour:02}:00:00"


def elements(**fields):
    """A dict is an element with children, and a list is the same element several times."""
    return "".join(
        f"<{name}>{elements(**each) if isinstance(each, dict) else escape(str(each))}</{name}>"
        for name, value in fields.items()
        for each in (value if isinstance(value, list) else [value])
    )


def weekday(number, works=True):
    times = [{"FromTime": "08:00:00", "ToTime": "12:00:00"}, {"FromTime": "13:00:00", "ToTime": "17:00:00"}]
    hours = {"WorkingTimes": {"WorkingTime": times}} if works else {}
    return {"DayType": number, "DayWorking": int(works), **hours}


def calendar(uid, name, days=range(2, 7), **fields):
    week = {"WeekDays": {"WeekDay": [weekday(day, day in days) for day in range(1, 8)]}} if days else {}
    return {"UID": uid, "Name": name, **week, **fields}


def after(uid, kind=1, days=0, **fields):
    return {"PredecessorUID": uid, "Type": kind, "LinkLag": 4800 * days, "LagFormat": 7, **fields}


def job(uid, days, *links, **fields):
    row = {"UID": uid, "ID": uid, "Name": f"Job {uid}", "OutlineLevel": 1, "Duration": f"PT{8 * days}H0M0S"}
    return row | {"CalendarUID": -1, "PredecessorLink": list(links)} | fields


def mspdi(tasks, calendars=None, resources=(), assignments=(), **fields):
    calendars = calendars or [calendar(1, "Standard"), calendar(2, "Seven days", range(1, 8))]
    body = elements(
        **{"StartDate": on(1), "CalendarUID": 1, "MinutesPerDay": 600} | fields,
        Calendars={"Calendar": calendars},
        Tasks={"Task": tasks},
        Resources={"Resource": list(resources)},
        Assignments={"Assignment": list(assignments)},
    )
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<Project xmlns="http://schemas.microsoft.com/project">'
    return f"{head}{body}</Project>".encode()


def random_xer(seed):
    """Progress out of sequence, milestones, constraints, two calendars, and every type of link."""
    rng = random.Random(seed)

    def drawn(code):
        days, day = rng.choice([1, 2, 2.5, 4]), rng.randint(1, 4)
        kind = rng.choice(["CS_MSOA", "CS_MEOB", "CS_MSO", "CS_MANDSTART", "CS_ALAP", *[""] * 10])
        return rng.choice(
            [
                *[task(code, days, cstr_type=kind, cstr_date=at(rng.randint(9, 12)))] * 4,
                task(code, 0, task_type=rng.choice(["TT_Mile", "TT_FinMile"])),
                started(code, days, at(day), rng.randint(1, 3)),
                finished(code, days, at(day), at(day + 1, 17)),
            ]
        ) | {"clndr_id": rng.choice([1, 1, 2])}

    links = [
        relation(*pair, rng.choice(["FS", "FS", "SS", "FF", "SF"]), lag)
        for pair, lag in _pairs(rng, "ABCDEF")
    ]
    project = {"last_recalc_date": at(8), "plan_end_date": rng.choice(["", at(24, 17)])}
    options = {"sched_progress_override": rng.choice("YNN")}
    return xer(list(map(drawn, "ABCDEF")), links, project, options)


def random_mspdi(seed):
    """The same for MS Project, with manual tasks and levelling delays."""
    rng = random.Random(seed)
    pairs = _pairs(rng, range(1, 7))

    def drawn(uid):
        links = [after(before, rng.choice([1, 1, 0, 2, 3]), lag) for (before, to), lag in pairs if to == uid]
        days, day = rng.choice([0, 1, 2, 4]), rng.randint(1, 4)
        particulars = [
            *[{}] * 4,
            {"ConstraintType": rng.choice([1, 2, 4, 5]), "ConstraintDate": on(day + 7)},
            {"ConstraintType": rng.choice([3, 6, 7]), "ConstraintDate": on(day + 7, 17)},
            {"Deadline": on(day + 7, 17)},
            {"LevelingDelay": 14400},
            {"Manual": 1, "Start": on(day), "Finish": on(day + 1, 17), "Duration": "PT16H"},
            {"ActualStart": on(day), "RemainingDuration": "PT8H", "Duration": "PT24H"},
            {"ActualStart": on(day), "ActualFinish": on(day + 1, 17), "Duration": "PT16H"},
        ]
        return job(uid, days, *links, CalendarUID=rng.choice([-1, -1, 2]), **rng.choice(particulars))

    return mspdi(list(map(drawn, range(1, 7))))


def _pairs(rng, ids):
    return [(pair, rng.choice([0, 0, 0, 1, 3, -1])) for pair in combinations(ids, 2) if rng.random() < 0.3]


def saved(folder, data):
    path = folder / ("plan.xer" if b"<" not in data[:5] else "plan.xml")
    path.write_bytes(data)
    return path


def scheduled(folder, data, **options):
    return xlcpm.schedule(xlcpm.read(saved(folder, data), **options))


def early(timing):
    """Its start and its finish, each as the day of the month and the hour."""
    return "{:%d %H} to {:%d %H}".format(*dates_of(timing)[:2])


def late(timing):
    return "{:%d %H} to {:%d %H}".format(*dates_of(timing)[2:])


def all_dates(schedule):
    return {timing.id: dates_of(timing) for timing in schedule.activities}


def said(schedule):
    return "\n".join(map(str, schedule.warnings))
