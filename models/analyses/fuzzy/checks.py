"""What refuses a `fuzzy` request as a whole, and what earns it a warning. The model must hold over the widest box."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from models.analyses.fuzzy.beam import Beams
from models.analyses.fuzzy.cuts import Boxes, Varied
from models.analyses.fuzzy.request import FuzzyRequest, FuzzyTee
from models.analyses.parts.holds import Holds, parts_of_cause
from models.analyses.parts.initiation import FibCarbonationInitiation
from models.analyses.parts.water_cement import MixCurve
from models.analyses.reliability.realise import water_cement_ratio
from models.physics import section
from models.schema.findings import Notice, Problem
from models.uncertainty.distribution import LARGEST, Distribution, Quantity, expected
from models.uncertainty.fuzzy import Peak, cuts_of
from models.uncertainty.physical import Input, inputs_of

_RATIO = "/member/concrete/water_cement_ratio"
_DEEPER_BLOCK = ("diameter_mm", "cover_mm", "yield_strength_mpa", "stress_block_factor")


def input_problems(boxes: Boxes) -> Iterator[Problem]:
    """What must be mended before the model can be evaluated at all."""
    request = boxes.request
    for item in boxes.varied:
        yield from _outside_range(item)
    if request.cracking is not None:
        yield from request.member.concrete.missing("/member/concrete")
    if request.corrosion.form == "pitting" and request.corrosion.pit_size_effect:
        detail = "does not apply, as a fuzzy analysis has no elements; set it to false and widen pitting_factor"
        yield Problem(pointer="/corrosion/pit_size_effect", detail=detail)
    yield from _water_cement(request)
    yield from _geometry(request)


def model_problems(boxes: Boxes) -> Iterator[Problem]:
    """Where the box leaves a model's range. It needs inputs in which `input_problems` finds nothing."""
    ratio, balanced, _ = _reinforcement(boxes, _peaks(boxes))
    if ratio > balanced:
        yield Problem(
            pointer="/member/bars",
            detail=f"make the section over-reinforced: at the peak c/d is {ratio:.3g}, above the balanced "
            f"{balanced:.3g}, so the steel would not yield; check the bars, the section and the concrete's strength",
        )
    elif not _reinforcement(boxes, _deepest_block(boxes))[2]:
        yield Problem(
            pointer=_most_to_blame(boxes),
            detail="at the end of its range, with the other inputs at theirs, puts the stress block below the bars, "
            "where the capacity's formula means nothing; narrow it",
        )
    yield from _held(boxes)


def notices(boxes: Boxes) -> Iterator[Notice]:
    request = boxes.request
    for item in inputs_of(request):
        yield from _unusual(item)
        if isinstance(item.quantity, Distribution) and item.quantity.correlation_length_m is not None:
            detail = "A fuzzy analysis looks at one section, so nothing varies along the span."
            yield Notice(code="unused_input", pointer=f"{item.pointer}/correlation_length_m", detail=detail)
    yield from _bars_in_their_cover(request)
    unused = list(request.corrosion.notices())
    if not _rain_may_reach(request):
        unused += request.initiation.notices()
    if request.cracking is not None:
        unused += request.member.concrete.unused("/member/concrete")
    source = request.member.concrete.water_cement_ratio
    if source is not None and not request.needs_water_cement_ratio:
        unused.append(_unused(_RATIO))
    elif isinstance(source, MixCurve):
        yield from source.notices(_RATIO)
    told = {notice.pointer for notice in unused}
    yield from unused
    for varied in boxes.varied:
        if set(varied.trends.values()) == {0} and varied.input.pointer not in told:
            yield _unused(varied.input.pointer)
    ratio, balanced, _ = _reinforcement(boxes, _deepest_block(boxes))
    if ratio > balanced:
        detail = (
            f"At one corner of the widest box c/d is {ratio:.3g}, above the balanced {balanced:.3g}. The steel would "
            "not yield there as the model assumes, so the capacity is overstated at the lowest levels."
        )
        yield Notice(code="outside_model_range", pointer=_most_to_blame(boxes), detail=detail)


def _unusual(item: Input) -> list[Notice]:
    """Of the input itself, or else of an end of a fuzzy number: one mistyped point sets the widest cuts."""
    ends = [replace(item, quantity=end) for end in _ends(item.quantity)] if isinstance(item.quantity, Peak) else []
    found = ([notice for notice in each.notices() if notice.code == "unusual_value"] for each in (item, *ends))
    return next(filter(None, found), [])


def _bars_in_their_cover(request: FuzzyRequest) -> Iterator[Notice]:
    shape = request.member.section
    deepest = _ends(shape.height_mm)[1] - min(_ends(layer.cover_mm)[0] for layer in request.member.bars)
    if shape.effective_depth_mm is not None and (depth := _ends(shape.effective_depth_mm)[1]) > deepest:
        detail = (
            f"{depth:g} mm puts the bars within their own cover: the height less the cover is at most {deepest:g} mm."
        )
        yield Notice(code="unusual_value", pointer="/member/section/effective_depth_mm", detail=detail)


def _rain_may_reach(request: FuzzyRequest) -> bool:
    initiation = request.initiation
    return isinstance(initiation, FibCarbonationInitiation) and _ends(initiation.driving_rain_probability)[1] > 0


def _unused(pointer: str) -> Notice:
    return Notice(code="unused_input", pointer=pointer, detail="No result of this request depends on this input.")


def _outside_range(item: Varied) -> Iterator[Problem]:
    physical, is_written = item.input.physical, isinstance(item.input.quantity, Peak)
    for end, limit in ((float(item.lower[0]), "min"), (float(item.upper[0]), "max")):
        if not physical.low <= end <= min(physical.high, LARGEST):
            allowed = physical.range_missed_by(end) if end <= LARGEST else f"at most {LARGEST:g}"
            mend = "narrow its points" if is_written else f"give a {limit} within that range, or less scatter"
            yield Problem(
                pointer=item.input.pointer,
                detail=f"has a widest cut that reaches {end:.6g}, but it must be {allowed}; {mend}",
            )
            return


def _water_cement(request: FuzzyRequest) -> Iterator[Problem]:
    mix = request.member.concrete
    source, ratio = mix.water_cement_ratio, None
    if request.needs_water_cement_ratio:
        if source is None:
            detail = 'is missing, and a model here needs it; give a number, a fuzzy number or {"model": "bolomey"}'
            yield Problem(pointer=_RATIO, detail=detail)
            return
        if isinstance(source, MixCurve) and (faults := list(_mix_curve(source, mix.strength_mpa))):
            yield from faults
            return
        ratio = water_cement_ratio(mix, expected, mix.placed_strength_mpa(expected), Holds(1))
    yield from request.initiation.problems(ratio)
    # The model itself asks for this only if rain reaches the surface at the peak.
    rain = getattr(request.initiation, "driving_rain_probability", 0.0)
    if rain == 0 and _rain_may_reach(request) and getattr(request.initiation, "rainy_day_share", None) is None:
        detail = "is missing, and rain may reach this surface; give the share of days with rain, such as 0.27"
        yield Problem(pointer="/initiation/rainy_day_share", detail=detail)


def _mix_curve(source: MixCurve, strength: Quantity) -> Iterator[Problem]:
    if isinstance(strength, Peak) and _ends(strength)[0] < _ends(strength)[1]:
        detail = "reads one ratio from one strength, but the strength is fuzzy; give a fuzzy number, or use bolomey"
        yield Problem(pointer=_RATIO, detail=detail)
    else:
        yield from source.problems(expected(strength), "/member/concrete/strength_mpa")


def _ends(quantity: Quantity) -> tuple[float, float]:
    lower, upper = cuts_of(quantity, np.zeros(1))
    return float(lower[0]), float(upper[0])


def _geometry(request: FuzzyRequest) -> Iterator[Problem]:
    shape = request.member.section
    least_height = _ends(shape.height_mm)[0]
    for name in ("effective_depth_mm", "flange_thickness_mm"):
        if (size := getattr(shape, name, None)) is not None and (reach := _ends(size)[1]) > least_height:
            detail = f"reaches {reach:g} mm, but the height may be {least_height:g} mm; lower it, or narrow the height"
            yield Problem(pointer=f"/member/section/{name}", detail=detail)
    if isinstance(shape, FuzzyTee) and (flange := _ends(shape.flange_width_mm)[0]) < _ends(shape.web_width_mm)[1]:
        detail = f"may be {flange:g} mm, less than the web may be; give the whole flange's width, web included"
        yield Problem(pointer="/member/section/flange_width_mm", detail=detail)
    for index, layer in enumerate(request.member.bars):
        if (reach := _ends(layer.cover_mm)[1] + _ends(layer.diameter_mm)[1]) > least_height:
            detail = f"with the diameter reaches {reach:g} mm, but the height may be {least_height:g} mm; lower it"
            yield Problem(pointer=f"/member/bars/{index}/cover_mm", detail=detail)


def _peaks(boxes: Boxes) -> dict[str, float]:
    return {item.input.pointer: (item.lower[-1] + item.upper[-1]) / 2 for item in boxes.varied}


def _deepest_block(boxes: Boxes) -> dict[str, float]:
    """The corner with the most steel, and the least and weakest concrete."""
    return {
        item.input.pointer: (item.upper if item.input.pointer.endswith(_DEEPER_BLOCK) else item.lower)[0]
        for item in boxes.varied
    }


def _most_to_blame(boxes: Boxes) -> str:
    corner, peaks = _deepest_block(boxes), _peaks(boxes)
    return min(corner, key=lambda pointer: _reinforcement(boxes, corner | {pointer: peaks[pointer]})[0])


def _reinforcement(boxes: Boxes, point: Mapping[str, float]) -> tuple[float, float, bool]:
    """c/d, its balanced value, and whether more steel would still carry more."""
    values, shape = boxes.values(point), boxes.request.member.section
    beam = Beams(boxes.request, values, 1)
    force, web = beam.force_n(1.0), values(shape.web_width_mm)
    flange = shape.flange_mm(values)
    axis = section.neutral_axis_mm(force[0], web, *flange, beam.strength_mpa, values(shape.stress_block_factor))
    balanced = section.balanced_depth_ratio(values(boxes.request.member.steel.yield_strength_mpa))
    gains = beam.moment_knm(force, 0.0) > beam.moment_knm(force * (1 - 1e-6), 0.0)
    return axis / float(np.ravel(beam.depth_mm)[0]), balanced, bool(gains[0])


def _held(boxes: Boxes) -> Iterator[Problem]:
    """A derived value leaves its range where it is extreme, so the search for the widest cuts comes upon it."""
    holds: list[Holds] = []
    for output in ("initiation_years", "bar_area_mm2"):
        boxes.extremes(output, 0, 1, holds)
    for cause in sorted({cause for counted in holds for cause in counted.counts}):
        pointer, _, what = parts_of_cause(cause)
        suspects = [item.input.pointer for item in boxes.varied if _feeds(item.input, pointer)]
        others = f" (with {', '.join(suspects[1:])})" if suspects[1:] else ""
        yield Problem(
            pointer=suspects[0] if suspects else pointer,
            detail=f"leaves the range of the model at {pointer}{others}: at some values {what}; "
            "narrow it, or give that quantity itself",
        )


def _feeds(item: Input, derived: str) -> bool:
    if item.pointer.startswith(derived + "/"):
        return not item.pointer.endswith("/model_error")
    return item.pointer == _RATIO or (
        derived == _RATIO and item.pointer.endswith(("/strength_mpa", "/workmanship_factor"))
    )
