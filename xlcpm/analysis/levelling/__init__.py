"""Resource levelling: the earliest finish at which no resource is in two places at once.

`level` is the way in. It has the engine state the remaining work as a `Workload`, lets a genetic search and
CP-SAT propose starts for that, turns the best proposal into links, and has the engine schedule and check
those. Nothing is imported here, because a plain schedule needs only `usage`.
"""
