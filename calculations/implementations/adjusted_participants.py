"""G.12.4: Adjusted Participants."""

from fractions import Fraction
from statistics import mean

from calculations.implementations.declare import Each, implements


@implements("G.12.4.2", after="Mod_17_21", gives="AverageDemand", takes=[Each("MeteredDemand", "b in R")])
@implements("G.12.4.2", after="Mod_17_21", gives="AverageAmounts", takes=[Each("DailyAmounts", "b in R")])
def recent_average(recent: list[Fraction]) -> Fraction | None:
    """The most recent Billing Periods, with equal weight."""
    return mean(recent) if recent else None


@implements(
    "G.12.4.2",
    after="Mod_17_21",
    gives="DemandTriggered",
    takes=[Each("ForecastDemand", "b in F"), "AverageDemand", "Trigger"],
)
@implements(
    "G.12.4.2",
    after="Mod_17_21",
    gives="AmountsTriggered",
    takes=[Each("ForecastAmounts", "b in F"), "AverageAmounts", "Trigger"],
)
def is_triggered(forecasts: list[Fraction], average: Fraction, trigger: Fraction) -> bool | None:
    """One forecast outside the band round the average is enough, whether above it or below."""
    band = trigger * abs(average)
    return any(not average - band <= forecast <= average + band for forecast in forecasts) if forecasts else None


@implements(
    "G.12.4.2", after="Mod_17_21", gives="CeasesAdjusted", takes=["NotifiedDay", "LastSettledDay", "AssessmentDays"]
)
def ceases_to_be_adjusted(notified: Fraction, last_settled: Fraction, assessment_days: Fraction) -> bool:
    """Settlement must have moved more than a whole Historical Assessment Period past the notification."""
    return last_settled > notified + assessment_days
