"""Is the schedule sound? The 14 points of the US Defense Contract Management Agency (DCMA)."""

from xlcpm.analysis.health.points import Health
from xlcpm.analysis.health.verdicts import Check, Offender

__all__ = ["Check", "Health", "Offender"]
