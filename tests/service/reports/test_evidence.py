import pytest

from service.reports.evidence_tables import in_words
from service.reports.kinds import presenter_for
from tests.models.requests import accepted, example, result_of

PIT = {"type": "section_loss", "year": 30, "area_loss": 0.1, "error_sd": 0.02, "error_cov": 0}


@pytest.mark.parametrize(
    ("layer", "bar", "words"),
    [(0, 1, "1st layer, 2nd bar"), (2, 3, "3rd layer, 4th bar"), (1, 10, "2nd layer, 11th bar"), (0, 21, "22nd bar")],
)
def test_a_reading_is_not_put_in_another_layer_than_the_inputs_which_count_from_one(layer, bar, words):
    assert f", {words}: 0.1 ± 0.02" in in_words(PIT | {"layer": layer, "bar": bar})


def test_a_result_in_which_no_survivor_was_found_to_describe_has_no_section_on_what_is_left():
    request = accepted(
        example("beam_inspected", {"/method/samples": 500, "/evidence": [{"type": "survival", "year": 9}]})
    )
    result = result_of(request).model_dump(mode="json")
    whole, bare = presenter_for(request, result), presenter_for(request, result | {"remaining": None})
    titles = [{section.title for section in presenter.sections()} for presenter in (whole, bare)]
    assert titles[0] - titles[1] == {"Steel and capacity left"}
    assert list(bare.columns()) == list(whole.columns())
