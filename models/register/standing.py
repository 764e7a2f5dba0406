"""Reading a stored curve on a date: the outlook, its places in the rankings, and whether to tell anyone."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from statistics import NormalDist
from typing import Any, Literal

from models.register.forecast import ForecastStatus, Outlook
from models.register.track import Track

Alarm = Literal["below_target", "near_target", "needs_review"]

# A place in the ranking by life is one of these plus a calendar year, so that it holds as the days pass.
_BELOW, _IN_DOUBT, _AHEAD, _UNTARGETED = 0.0, 100_000.0, 200_000.0, 300_000.0
# No double has a reliability index beyond these.
_CERTAIN_FAILURE, _IN_DOUBT_BETA, _CERTAIN_SAFETY = -50.0, -40.0, 40.0

UNRANKED = 400_000.0
"""Last in both rankings."""

_SCREENING = "Screening on assumed inputs. "


@dataclass(frozen=True)
class Standing:
    outlook: Outlook
    life_rank: float
    beta_rank: float
    alarm: Alarm | None
    changes_year: float | None = None
    """When the date alone may next change the status."""


def calendar_year(moment: datetime) -> float:
    """2041.5 is the middle of 2041."""
    start, end = (datetime(year, 1, 1, tzinfo=UTC) for year in (moment.year, moment.year + 1))
    return moment.year + (moment - start) / (end - start)


def life_rank_within(years: float, moment: datetime) -> float:
    """The last place of those that cannot be shown to meet their target for so many more years."""
    return _AHEAD + calendar_year(moment) + years


def not_assessed(screening: bool) -> Outlook:
    return Outlook(status="not_assessed", remark="No assessment has succeeded yet.", screening=screening)


def is_news(before: str | None, after: Alarm | None) -> bool:
    """An asset that has recovered from below its target to near it is no cause for alarm."""
    return after is not None and after != before and (before, after) != ("below_target", "near_target")


def standing(track: Track | None, alert_years: float, moment: datetime, **origin: Any) -> Standing:
    """`origin` is the outlook's `start_year`, `screening`, `asset_version` and `assessment_id`."""
    prefix = _SCREENING if origin["screening"] else ""
    if track is None:
        remark = f"{prefix}This kind of analysis gives no reliability over the years; read its report."
        return Standing(Outlook(status="no_curve", remark=remark, as_of=moment, **origin), UNRANKED, UNRANKED, None)
    start, today = origin["start_year"], calendar_year(moment)
    life = _Life(track, start, today)
    status, life_rank, remark = life.verdict(alert_years)
    numbers, beta_rank = ({}, _IN_DOUBT_BETA) if status == "unexplained_evidence" else _present(track, today - start)
    outlook = Outlook(
        status=status,
        remark=prefix + remark,
        as_of=moment,
        limit_state=track.limit_state,
        governing=None if status == "unexplained_evidence" else track.governing,
        target_beta=track.target_beta,
        horizon_year=life.horizon,
        survived_until_year=life.year_of(track.survived_years),
        warnings=track.warnings,
        **({} if status == "unexplained_evidence" else life.numbers()),
        **numbers,
        **origin,
    )
    alarm: Alarm | None = "needs_review" if _IN_DOUBT <= life_rank < _AHEAD else None
    if status == "below_target" or status == "near_target":
        alarm = status
    return Standing(outlook, life_rank, beta_rank, alarm, life.next_change(alert_years))


class _Life:
    """A track's service life, by the calendar."""

    def __init__(self, track: Track, start: int, today: float) -> None:
        self._track, self._start, self._today = track, start, today
        self.horizon = start + track.years[-1]
        self._end = self.year_of(None if track.life_status == "too_few_samples" else track.life_years)
        self._earliest, self._latest = self.year_of(track.life_lower_years), self.year_of(track.life_upper_years)
        # With no early end, even the interval's upper curve meets the target throughout.
        self._sure_until = self.horizon if self._earliest is None else self._earliest

    def year_of(self, age: float | None) -> float | None:
        return None if age is None else self._start + age

    def verdict(self, alert_years: float) -> tuple[ForecastStatus, float, str]:
        """The status, the place in the ranking by life, and a sentence."""
        track, today, end = self._track, self._today, self._end
        if track.life_status == "withheld":
            remark = "The model cannot account for the inspections, so there is no forecast; check both."
            return "unexplained_evidence", _IN_DOUBT, remark
        ended = f"The assessment ends in {int(self.horizon)}, and says nothing of today; lengthen its horizon."
        if track.target_beta is None:
            if today > self.horizon:
                return "past_horizon", _IN_DOUBT + self.horizon, ended
            return "no_target", _UNTARGETED, "The assessment has no target_beta, and so no service life."
        target, cause = f"β = {track.target_beta:g}", track.governing.replace("_", " ")
        cause = "" if cause == "system" else f"; {cause} governs"
        if end is not None and end <= today:
            since = "from the start" if end == self._start else f"since {int(end)}"
            return "below_target", _BELOW + end, f"Below {target} {since}{cause}."
        if end is not None:
            status: ForecastStatus = "near_target" if end - today <= alert_years else "above_target"
            return status, _AHEAD + end, f"Falls below {target} in {int(end)}{cause}."
        if self._latest is not None and self._latest <= today:
            return "below_target", _BELOW + self._latest, f"Below {target} since {int(self._latest)} or earlier{cause}."
        if today > self.horizon:
            return "past_horizon", _IN_DOUBT + self.horizon, ended
        if track.life_status == "too_few_samples":
            tier = _AHEAD if self._sure_until > today else _IN_DOUBT
            remark = f"The samples are too few to tell when β falls to {track.target_beta:g}; ask for more."
            return "too_few_samples", tier + self._sure_until, remark
        remark = f"Stays above {target} until {int(self.horizon)}, where the assessment ends."
        return "above_target_to_horizon", _AHEAD + self.horizon, remark

    def numbers(self) -> dict[str, Any]:
        end, today = self._end, self._today
        bounded = end is None and self._track.target_beta is not None and self._sure_until > today
        return {
            "end_of_life_year": end,
            "end_of_life_earliest_year": self._earliest,
            "end_of_life_latest_year": self._latest,
            "remaining_life_years": None if end is None else end - today,
            "remaining_life_at_least_years": self._sure_until - today if bounded else None,
        }

    def next_change(self, alert_years: float) -> float | None:
        end = self._end
        years = (self._earliest, self._latest) if end is None else (end - alert_years, end)
        return min((year for year in (*years, self.horizon) if year is not None and year > self._today), default=None)


def _present(track: Track, age: float) -> tuple[dict[str, Any], float]:
    """The outlook's probabilities at this age, and the place in the ranking by β."""
    horizon = track.years[-1]
    if age > horizon:
        # pf only grows, so all that is left of the curve is a ceiling on β. That only orders the doubtful.
        least = track.pf_lower[-1]
        return {"beta_upper": _beta(least)}, _CERTAIN_FAILURE if track.pf[-1] == 1 else _IN_DOUBT_BETA - least
    if track.survived_years is not None:
        # Just after it was seen standing, pf is near 0 however weak the member is.
        age = min(max(age, track.survived_years + 1), horizon)
    pf, lower, upper = (_at(age, track, series) for series in (track.pf, track.pf_lower, track.pf_upper))
    numbers = {"pf": pf, "beta": _beta(pf), "beta_lower": _beta(upper), "beta_upper": _beta(lower)}
    # No failure among the samples shows only that β is above its lower bound.
    return numbers, _rank(pf or upper or 0.0)


def _at(age: float, track: Track, values: Sequence[float | None]) -> float | None:
    """Linear in pf, as the service life is read, so that β passes the target in that very year."""
    if track.jump_years is not None:
        return float(age >= track.jump_years)
    years, survived = track.years, track.survived_years
    after = min(max(bisect_left(years, age), 1), len(years) - 1)
    start, first, second = years[after - 1], values[after - 1], values[after]
    if survived is not None and start < survived < years[after]:
        start = survived
    if first is None or second is None:
        return None
    return first + (second - first) * max(age - start, 0) / (years[after] - start)


def _beta(pf: float | None) -> float | None:
    return None if pf is None or not 0 < pf < 1 else 0.0 - NormalDist().inv_cdf(pf)


def _rank(pf: float) -> float:
    beta = _beta(pf)
    return beta if beta is not None else _CERTAIN_SAFETY if pf <= 0 else _CERTAIN_FAILURE
