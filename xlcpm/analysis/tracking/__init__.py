"""Compares a schedule with its baseline."""

from xlcpm.analysis.tracking.comparison import Tracking, baseline_of

__all__ = ["Tracking", "baseline_of"]
