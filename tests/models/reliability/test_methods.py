"""Runs to a target precision, on members."""

import json

import numpy as np
import pytest
from scipy import special, stats

from models.analyses import registry
from models.analyses.kind import WorkLimits
from models.analyses.reliability.problem import MemberProblem
from models.analyses.reliability.realise import MemberModel
from models.uncertainty.fields import field_basis
from tests.models.reliability.members import random_request, with_new_ways_to_vary
from tests.models.reliability.plain import PlainMember, from_normal
from tests.models.reliability.simple_beam import assert_estimates, beam, corroding_beam, moments_knm
from tests.models.requests import accepted, example, refusals, result_of

YEARS = np.arange(0, 101, 10)
DECADES = {"horizon_years": 100, "step_years": 10}
SAMPLING = ["auto", "importance", "subset"]


def loaded(mean, method, sd=1.5, **parts):
    loads = {"dead_kn_per_m": {"distribution": "normal", "mean": mean, "sd": sd}}
    return corroding_beam(loads=loads, time=DECADES, method=method, **parts), stats.norm.sf(
        moments_knm(YEARS) / 8, mean, sd
    )


@pytest.mark.parametrize("name", SAMPLING)
def test_a_curve_over_ten_decades_meets_its_target_and_the_closed_form(name):
    body, exact = loaded(15, {"name": name}, target_beta=4.7)
    result = result_of(body)
    curve, state = result.limit_states.system, result.convergence

    assert exact[0] < 1e-10 * exact[-1]
    assert_estimates(curve, exact)
    assert (state.status, state.unconverged_years, max(curve.cov) <= 0.1) == ("converged", [], True)
    assert state.estimators[0].estimator == {"auto": "importance"}.get(name, name)
    assert np.all(np.diff(curve.pf) > 0)
    assert curve.service_life_years == pytest.approx(np.interp(stats.norm.sf(4.7), exact, YEARS), abs=1)


def test_form_is_exact_for_one_normal_load():
    body, exact = loaded(15, {"name": "form"})
    result = result_of(body)
    curve, (load,) = result.limit_states.system, result.design_points.inputs

    assert curve.pf == pytest.approx(exact, rel=0.005)
    assert np.all((curve.pf_lower <= np.array(curve.pf)) & (curve.pf <= np.array(curve.pf_upper)))
    assert load.value == pytest.approx(moments_knm(YEARS) / 8, rel=1e-4)
    assert load.influence == [-1] * len(YEARS)
    assert result.design_points.year == YEARS.tolist()


def test_form_joins_elements_as_their_field_correlates_them():
    def pf(length_m):
        body, _ = loaded(0, {"name": "form"}, spatial={"elements": 2})
        body["loads"] = {"dead_kn_per_m": 14}
        field = {"distribution": "normal", "mean": 400, "sd": 40, "correlation_length_m": length_m}
        body["member"]["steel"]["yield_strength_mpa"] = field
        return result_of(body).limit_states.system.pf[-1]

    strengths = np.linspace(200, 500, 3001)
    beta = (400 - np.interp(8 * 14, moments_knm(100, strengths), strengths)) / 40
    for length_m in (0.1, 8, 1e4):
        rho = min(np.exp(-((4 / length_m) ** 2)), 1 - 1e-7)
        assert pf(length_m) == pytest.approx(
            1 - stats.multivariate_normal.cdf([beta] * 2, cov=[[1, rho], [rho, 1]]), rel=0.01
        )


def test_form_withholds_what_sampling_contradicts():
    result = result_of(example("beam_intense", {"/method": {"name": "form"}, "/time/horizon_years": 12}))
    curve, state = result.limit_states.system, result.convergence

    assert state.status == "approximation_failed"
    assert (curve.pf[10], curve.pf[0] is None, 10 in state.unconverged_years) == (None, False, True)
    assert 1e-3 < curve.pf_lower[10] < curve.pf_upper[10] < 2e-3
    assert "not_converged" in {warning.code for warning in result.warnings}


def with_a_sudden_loss(name):
    """The bars are gone within a step of their rare start, and the load alone fails one member in 1e9."""
    onset = {"distribution": "lognormal", "mean": 400, "cov": 0.3}
    return beam(
        initiation={"model": "given", "years": onset},
        corrosion={"form": "general", "rate": {"model": "measured", "current_density_ua_per_cm2": 1e6}},
        loads={"dead_kn_per_m": {"distribution": "normal", "mean": moments_knm(0) / 8 - 6, "sd": 1}},
        time={"horizon_years": 100, "step_years": 20},
        method={"name": name},
    )


def test_form_gives_no_design_point_where_it_has_missed_the_way_to_fail():
    result = result_of(with_a_sudden_loss("form"))
    points = result.design_points

    assert (points.beta[0], result.limit_states.system.pf[0]) == pytest.approx((6, stats.norm.sf(6)), rel=1e-3)
    assert points.beta[-1] is points.inputs[0].value[-1] is result.limit_states.system.pf[-1] is None


@pytest.mark.parametrize("name", SAMPLING)
def test_a_rare_start_of_corrosion_is_found_though_the_load_seems_the_way_to_fail(name):
    body = with_a_sudden_loss(name)
    started = stats.lognorm.cdf(np.arange(0, 101, 20), np.sqrt(np.log(1.09)), scale=400 / np.sqrt(1.09))
    assert_estimates(result_of(body).limit_states.system, started + stats.norm.sf(6))


def with_chloride_that_seldom_suffices(name, critical_spread):
    """The surface content exceeds the critical one in a member in a million. Until it does, no margin answers to it."""
    spread, onset_score = 0.3, 4.75

    def lognormal(median, spread):
        return {"distribution": "lognormal", "mean": median * np.exp(spread**2 / 2), "cov": np.expm1(spread**2) ** 0.5}

    load = moments_knm(0) / 8 - 6.5 * 1.5
    body = beam(
        loads={"dead_kn_per_m": {"distribution": "normal", "mean": load, "sd": 1.5}},
        time={"horizon_years": 100, "step_years": 50},
        method={"name": name},
    )
    body["initiation"] |= {
        "surface_chloride": lognormal(0.9 * np.exp(-onset_score * spread), np.sqrt(spread**2 - critical_spread**2)),
        "critical_chloride": lognormal(0.9, critical_spread),
        "diffusion_mm2_per_year": 300,
    }
    body["corrosion"]["rate"]["current_density_ua_per_cm2"] *= 4
    scores = np.linspace(onset_score + 1e-6, 9, 5000)
    onset = 50**2 / (4 * 300 * special.erfcinv(np.exp((onset_score - scores) * spread)) ** 2)
    failing = stats.norm.sf(moments_knm(4 * np.maximum([[0], [50], [100]] - onset, 0)) / 8, load, 1.5)
    return body, stats.norm.sf(6.5) + np.trapezoid(stats.norm.pdf(scores) * failing, scores)


@pytest.mark.parametrize(("name", "critical_spread"), [("auto", 0), ("auto", 0.2), ("subset", 0.2)])
def test_chloride_that_seldom_suffices_is_found_though_nothing_leads_to_it(name, critical_spread):
    body, exact = with_chloride_that_seldom_suffices(name, critical_spread)
    result = result_of(body)

    assert exact[-1] > 300 * exact[0]
    assert_estimates(result.limit_states.system, exact)
    assert result.convergence.estimators[-1].estimator == "importance"


def test_chloride_that_seldom_suffices_is_found_where_nothing_else_can_fail():
    body, _ = with_chloride_that_seldom_suffices("auto", 0)
    body["initiation"]["surface_chloride"]["mean"] *= np.exp(-0.3)
    curve = result_of(body | {"loads": {"dead_kn_per_m": moments_knm(4 * 10) / 8}}).limit_states.system

    # It fails ten years after it starts.
    share = special.erfc(50 / np.sqrt(4 * 300 * 90))
    assert curve.pf[-1] == pytest.approx(stats.norm.sf(5.75 - np.log(share) / 0.3), rel=4 * curve.cov[-1])


@pytest.mark.parametrize("seed", [2, 3])
def test_subset_simulation_that_seldom_finds_the_main_way_to_fail_gives_no_interval_that_misses(seed):
    """Strength hardly tells on the margin until it is nearly gone, so the chains follow the load."""
    body = beam(
        initiation={"model": "given", "years": 200},
        loads={"dead_kn_per_m": {"distribution": "normal", "mean": 10, "sd": 2.2}},
        time={"horizon_years": 100, "step_years": 100},
        method={"name": "subset", "samples": 5_000_000},
        seed=seed,
    )
    body["member"]["concrete"]["strength_mpa"] = {"distribution": "normal", "mean": 30, "sd": 5.2}
    strengths, force = np.linspace(0.01, 60, 6000), 400 * np.pi * 400
    failing = stats.norm.sf(force * (440 - force / (1.7 * strengths * 300)) / 8e6, 10, 2.2)
    exact = stats.norm.cdf(0, 30, 5.2) + np.trapezoid(stats.norm.pdf(strengths, 30, 5.2) * failing, strengths)

    curve = result_of(body).limit_states.system
    assert curve.pf_lower[0] <= exact <= curve.pf_upper[0]


def test_the_girder_agrees_with_counting_and_its_curves_with_each_other():
    result = result_of(example("girder", {"/method": {"name": "auto"}}))
    counted = result_of(example("girder", {"/method/samples": 400_000})).limit_states.system
    system, flexure, shear = (
        np.array(getattr(result.limit_states, name).pf, float) for name in ("system", "flexure", "shear")
    )

    error = np.sqrt(np.square(system * result.limit_states.system.cov) + system / 400_000)
    assert np.all(abs(system - counted.pf) < 4 * error)
    assert np.all(shear <= system)
    assert not np.any(system > (flexure + shear) * (1 + 1e-12))
    assert sum(element.share for element in result.governing.elements) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(25))
def test_a_margin_is_at_most_zero_just_where_the_fast_path_finds_a_failure(seed):
    request = random_request(seed, 1)
    model = MemberModel(registry.load(with_new_ways_to_vary(request) if seed % 5 else request).request)
    problem, steps = MemberProblem(model, 150), range(len(model.years))
    vectors = np.random.default_rng(seed).standard_normal((problem.dimensions, 200))

    for mode, first in enumerate(problem.outcomes(vectors).steps):
        np.testing.assert_array_equal(problem.margins(vectors, mode, steps) <= 0, first <= np.array(steps)[:, None])
        np.testing.assert_array_equal(problem.margins(vectors, mode, [0])[0] <= 0, first == 0)
        np.testing.assert_array_equal(problem.failed_steps(vectors, mode), first)
        for sites in problem.sites(mode):
            moved = vectors.copy()
            sites.add(moved, np.ones((sites.variables, 200)), np.full(200, sites.count - 1))
            assert sites.values(moved - vectors)[:, -1] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(25))
def test_a_margin_is_the_plain_model_s_least_ratio_as_built_or_in_that_year(seed):
    request = random_request(seed, 1)
    model = MemberModel(registry.load(request).request)
    problem, last = MemberProblem(model, 150), len(model.years) - 1
    vectors = np.random.default_rng(seed).standard_normal((problem.dimensions, 60))

    def draw(name, spec, rows):
        if name not in problem.layout.rows:  # The plain model also draws the shear of a member without stirrups.
            return np.zeros((1, 60))
        scores = vectors[problem.layout.rows[name]]
        if "#" in name:  # It numbers pits bar by bar, and a vector element by element.
            scores = scores.reshape(model.elements, -1, 60).swapaxes(0, 1).reshape(rows, 60)
        if rows is None:
            scores = field_basis(model.elements, model.request.element_length_m, spec["correlation_length_m"]) @ scores
        return from_normal(spec, scores)

    for mode, (_, _, ratios) in enumerate(PlainMember(request, draw, 60).run(keep_history=True).history.values()):
        least = ratios.min(axis=1)
        for step in (0, last // 2, last):
            expected = np.minimum(least[0], least[step])
            # Concrete that has gained strength since may hide an earlier failure.
            expected[(expected > 1) & (least[: step + 1].min(axis=0) <= 1)] = 1
            assert problem.margins(vectors, mode, [step])[0] + 1 == pytest.approx(expected, rel=1e-6, abs=1e-6)


@pytest.mark.parametrize("load", [18, {"distribution": "uniform", "min": 16, "max": 20}])
def test_a_member_that_cannot_fail_as_built_has_a_tight_bound_in_year_0(load):
    start = {"model": "given", "years": {"distribution": "lognormal", "mean": 20, "cov": 0.5}}
    body = beam(initiation=start, loads={"dead_kn_per_m": load}, time=DECADES, method={"name": "auto"})
    curve = result_of(body).limit_states.system
    assert (curve.pf[0], curve.pf_upper[0] < 1e-18) == (None, True)


def test_counting_to_a_target_is_plain_counting_of_as_many_samples():
    result = result_of(example("beam_intense", {"/method": {"target_cov": 0.2}}))
    plain = result_of(example("beam_intense", {"/method": {"samples": result.samples}}))

    assert result.convergence.status == "converged"
    assert 0.1 < result.convergence.largest_cov <= 0.2
    assert result.limit_states.system.model_copy(update={"cov": None}) == plain.limit_states.system


def test_samples_cap_a_count_to_a_target_which_withholds_nothing():
    body, _ = loaded(15, {"target_cov": 0.1, "samples": 150_000})
    result = result_of(body)
    assert (result.samples, result.convergence.status, result.limit_states.system.pf[0]) == (150_000, "work_limit", 0)


@pytest.mark.parametrize("name", SAMPLING)
@pytest.mark.parametrize("most", [1, 3000, 40_000])
def test_at_the_work_limit_a_number_is_withheld_and_its_interval_still_holds(name, most):
    body, exact = loaded(15, {"name": name, "samples": most})
    result = result_of(body)
    curve = result.limit_states.system

    assert result.samples <= most
    assert (result.convergence.status, curve.pf[0], curve.beta[0]) == ("work_limit", None, None)
    assert [
        year for year, pf in zip(result.years, curve.pf, strict=True) if pf is None
    ] == result.convergence.unconverged_years
    assert np.all((0.8 * np.array(curve.pf_lower) <= exact) & (exact <= 1.2 * np.array(curve.pf_upper)))


@pytest.mark.parametrize("name", [*SAMPLING, "form"])
def test_a_member_with_nothing_random_is_out_of_reach_until_it_surely_fails(name):
    result = result_of(beam(loads={"dead_kn_per_m": 186.61 / 8}, time=DECADES, method={"name": name}))

    assert result.limit_states.system.pf == [None] * 6 + [1] * 5
    assert max(result.limit_states.system.pf_upper[:6]) < 1e-4
    assert result.convergence.status == "out_of_reach"
    assert result.samples < 500_000


@pytest.mark.parametrize("name", ["subset", "form"])
def test_a_seed_repeats_exactly_whichever_process_computes_each_chunk(name):
    request, done = accepted(example("beam_rare", {"/method/name": name, "/time/step_years": 20})), []
    while chunks := registry.load(request).plan(done):
        texts = [json.dumps(chunk, sort_keys=True, allow_nan=False) for chunk in reversed(chunks)]
        outputs = [registry.load(request).compute(json.loads(text)) for text in texts]
        done += json.loads(json.dumps(outputs[::-1], sort_keys=True, allow_nan=False))

    assert registry.load(request).merge(done) == result_of(request)
    assert (
        result_of(request | {"seed": 2}).limit_states.system.pf_upper != result_of(request).limit_states.system.pf_upper
    )


def test_the_default_cap_is_stored_and_keeps_within_the_limits():
    body = example("beam_rare")
    assert accepted(body)["method"] == {"name": "auto", "samples": 10**8, "target_cov": 0.1}
    assert registry.accept(body, WorkLimits(max_samples=5000)).request["method"]["samples"] == 5000
    assert 1 < registry.accept(body, WorkLimits(max_core_seconds=2)).cost.core_seconds <= 2


@pytest.mark.parametrize(
    ("changes", "pointer", "words"),
    [
        ({"/method": {"name": "subsets"}}, "/method/name", '"subset"'),
        ({"/method": {"name": "auto", "target_cov": 10}}, "/method/target_cov", "0.3"),
        ({"/method": {"name": "auto", "samples": 1e11}}, "/method/samples", "REBARLIFE_MAX_SAMPLES"),
        ({"/method/name": "subset", "/spatial": {"elements": 500, "rows": 10}}, "/method/name", "10,000"),
        ({"/method/name": "form", "/spatial/elements": 400, "/time/step_years": 0.1}, "/method/name", "design points"),
    ],
)
def test_a_method_that_cannot_be_run_is_refused(changes, pointer, words):
    assert words in refusals(example("girder", changes))[pointer]
