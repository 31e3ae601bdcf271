"""How sure the finish is: the schedule, run many times with durations that are drawn at random."""

from xlcpm.analysis.risk.doubts import states_uncertainty
from xlcpm.analysis.risk.forecast import Forecast, Influence, Simulation
from xlcpm.analysis.risk.simulating import run_simulation

__all__ = ["Forecast", "Influence", "Simulation", "run_simulation", "states_uncertainty"]
