"""What a report says that its result rests on. The wheel's test sees that every kind says something."""

import pytest

from models.analyses.registry import kinds
from service.reports import deterioration_basis
from service.reports.inputs import input_groups
from service.reports.kinds import basis_for
from service.reports.labels import words_and_unit
from service.reports.span import usual_place
from tests.models.requests import accepted, example

COUNTED = {"kind": "reliability", "method": "monte_carlo"}


def basis(name, changes=None, **result):
    return basis_for(accepted(example(name, changes or {})), COUNTED | result)


def test_only_the_models_that_a_request_uses_are_cited():
    girder, beam = ({model.part for model in basis(name).models} for name in ("girder", "beam_intense"))
    assert {"Shear capacity", "Variation along the span", "Start of corrosion"} <= girder - beam
    assert "Corroded steel" in beam - girder
    assert [work.split(",")[0] for work in basis("girder").references] == ["Ghanooni-Bagha", "Kenshel"]


def test_every_named_model_of_every_request_has_a_source():
    schemas = (kind.request_type.model_json_schema() for kind in kinds().values())
    parts = (part for schema in schemas for part in schema.get("$defs", {}).values())
    named = {part["properties"]["model"]["const"] for part in parts if "model" in part.get("properties", {})}
    assert named - {"given", "measured"} == deterioration_basis._NAMED.keys()


@pytest.mark.parametrize(
    ("name", "changes", "result", "said", "unsaid"),
    [
        ("girder", {}, {}, "for 50 years, in class RC2. The traffic is taken at the lifetime maximum", "Survival"),
        ("girder", {"/target_beta": 4.7}, {}, "for one year, in class RC2", "50 years"),
        ("girder", {"/target_beta": 3.7}, {}, "target β = 3.7 is cumulative", "EN 1990"),
        ("girder", {}, {"evidence": {"survived_years": 30}}, "held until year 30 it starts then", "drawn anew"),
        ("girder", {"/extra_curves": {"survived_years": 30}}, {}, "having carried that maximum", "drawn anew"),
        ("girder_renewed", {}, {}, "curve given survival does the reference period start at year 30", "lifetime max"),
        ("girder_renewed", {"/loads/traffic/renewed_every_years": 100}, {}, "flatters the years to come", "drawn anew"),
    ],
)
def test_the_reference_period_is_the_one_that_holds(name, changes, result, said, unsaid):
    periods = " ".join(basis(name, changes, **result).periods)
    assert said in periods
    assert unsaid not in periods


def test_a_sweep_marks_what_holds_for_only_some_cases():
    requests = (accepted(example("girder", {"/target_beta": target})) for target in (2, 3))
    found = basis_for({}, {"kind": "sweep", "cases": [{"request": each, "result": COUNTED} for each in requests]})
    assert [text.startswith("In some cases") for text in found.periods] == [True, False, True]
    assert found.models == basis("girder").models


@pytest.mark.parametrize(
    ("mode", "shares", "words"),
    [
        ("shear", [1], ", at the supports"),
        ("shear", [0.4, 0.1, 0.1, 0.4], ", near the supports"),
        ("shear", [0.25] * 4, ""),
        ("flexure", [0.1, 0.4, 0.4, 0.1], ", near mid-span"),
        ("flexure", [0.4, 0.1, 0.1, 0.4], ""),
        ("flexure", [0.5, 0.5], ""),
    ],
)
def test_a_place_is_named_only_where_most_failures_begin(mode, shares, words):
    elements = [{"start_m": at, "end_m": at + 1, f"{mode}_share": share} for at, share in enumerate(shares)]
    assert usual_place({"elements": elements}, mode) == words


@pytest.mark.parametrize(
    ("name", "label"),
    [
        ("rate_per_mm", ("rate", "per mm")),
        ("stiffness_kn_per_mm", ("stiffness", "kN/mm")),
        ("fracture_energy_n_per_m", ("fracture energy", "N/m")),
        ("legs_per_bar", ("legs per bar", "")),
    ],
)
def test_a_unit_is_read_from_a_names_whole_ending(name, label):
    assert words_and_unit(name) == label


def test_inputs_leave_out_idle_defaults_and_keep_typed_figures():
    request = {"corrosion": {"form": "general", "pits": "shared"}, "a": 1 / 1.7, "b": -1.2345678}
    assert [group.rows for group in input_groups(request)] == [
        [("Form", "general")],
        [("a", "0.588235"), ("b", "−1.2345678")],
    ]
