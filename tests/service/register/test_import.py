import csv
import io

import pytest

from models.register.templates import TEMPLATES
from tests.harness.register import timed

HEADINGS = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,FACILITY_CARRIED_007,FEATURES_DESC_006A,YEAR_BUILT_027,"
    "YEAR_RECONSTRUCTED_106,STRUCTURE_KIND_043A,LAT_016,LONG_017,MAX_SPAN_LEN_MT_048,DECK_COND_058"
)
ROWS = [
    "54,A,'US 50','Mill Run',1930,0,1,39300000,080150000,12.5,5",
    "54,B,'US 19','Elk River',1950,1995,5,0,0,30,N",
    "54,C,'I 79','Creek',1970,1960,2,0,0,9,7",
    "54,STEEL,'I 64','Creek',1970,0,3,0,0,9,7",
    "54,UNDATED,'I 64','Creek',0,0,1,0,0,9,7",
    "54,TORN,'I 64'",
]


def upload(api, rows=ROWS):
    return api.post("/v1/files?type=nbi", content="\n".join([HEADINGS, *rows])).raise_for_status().json()["id"]


def named(register, number):
    return register.read(register.get("/v1/assets", external_id=f"nbi-54-{number}")["items"][0])


def tally(reply):
    return [reply[name] for name in ("created", "updated", "unchanged", "assessments_kept")]


@pytest.mark.parametrize("setup_name", ["production"], indirect=True)
def test_importing_again_updates_and_leaves_what_the_owner_has_made_its_own(api, register):
    body = {"file": upload(api), "template": "carbonation", "tags": ["mine"]}
    first = register.post("/v1/assets/import", body)
    assert (first["rows"], tally(first)) == (6, [3, 0, 0, 0])
    assert [(one["reason"], one["count"], one["examples"]) for one in first["skipped"]] == [
        ("unreadable", 1, []),
        ("not_concrete", 1, ["nbi-54-STEEL"]),
        ("no_year_built", 1, ["nbi-54-UNDATED"]),
    ]
    assert [one["code"] for one in first["warnings"]] == ["screening", "aged_from_rebuilding", "rebuilt_year_ignored"]
    a, b, c = (named(register, number) for number in "ABC")
    assert (a["name"], a["location"]) == ("US 50 over Mill Run", {"latitude_deg": 39.5, "longitude_deg": -80.25})
    assert (a["attributes"]["longest_span_m"], a["attributes"]["deck_rating"]) == (12.5, 5)
    assert a["tags"] == ["mine", "nbi", "nbi-reinforced", "nbi-state-54"]
    assert [one["rebuilt_year"] for one in (a, b, c)] == [None, 1995, None]
    assert tally(register.post("/v1/assets/import", body)) == [0, 0, 3, 0]

    assert register.change(a, assessment=timed(), screening=None, built_year=1928)["screening"] is False
    assert register.change(b, tags=["urgent"], screening=None)["screening"] is True
    later = upload(api, [ROWS[0].replace("12.5,5", "12.5,4"), *ROWS[1:]])
    again = register.post("/v1/assets/import", {"file": later, "template": "deicing_salt"})
    assert (tally(again), "years_kept" in [one["code"] for one in again["warnings"]]) == ([0, 3, 0, 1], True)
    a, b = register.read(a), register.read(b)
    assert (a["assessment"], a["screening"], a["built_year"], a["attributes"]["deck_rating"]) == (
        timed(),
        False,
        1928,
        4,
    )
    assert (b["assessment"], "urgent" in b["tags"]) == (TEMPLATES["deicing_salt"].assessment, True)
    assert len(register.ranking()) == 3


@pytest.mark.parametrize("setup_name", ["embedded"], indirect=True)
@pytest.mark.parametrize("template", TEMPLATES)
def test_a_screening_result_is_marked_wherever_it_appears(api, register, events, template):
    register.post("/v1/assets/import", {"file": upload(api, ROWS[:1]), "template": template})
    one = named(register, "A")
    forecast = register.forecast(one)
    assert (forecast["limit_state"], forecast["status"]) == ("cracking", "below_target")
    [row] = csv.DictReader(io.StringIO(api.get("/v1/portfolio.csv?screening=true").text))
    [feature], [event] = register.get("/v1/portfolio.geojson")["features"], events()
    for marked in (forecast, register.history(one)[0]["forecast"], feature["properties"], event["data"]["forecast"]):
        assert (marked["screening"], marked["remark"].startswith("Screening on assumed inputs")) == (True, True)
    assert row["screening"] == "true"
    report = f"/v1/analyses/{forecast['analysis_id']}/report"
    assert "Screening on assumed inputs: US 50" in api.get(report).text

    # The old result stays marked until a real one takes its place, which is news again.
    assert register.change(one, assessment=timed(), screening=False)["forecast"]["screening"] is True
    assert (register.forecast(one)["screening"], len(events())) == (False, 2)
    real = register.read(one)["links"]["report"]
    assert ["Screening only" in api.get(path).text for path in (report, real)] == [True, False]


@pytest.mark.parametrize("setup_name", ["embedded"], indirect=True)
def test_an_import_that_cannot_work_is_refused_at_its_field(api, register, problem):
    file = upload(api)
    for body, pointer in [
        ({"file": file}, "/template"),
        ({"file": file, "template": "salt"}, "/template"),
        ({"file": "0" * 32, "template": "carbonation"}, "/file"),
        ({"file": file, "assessment": {"kind": "reliability"}}, "/assessment"),
        ({"file": file, "assessment": timed(seed=-1)}, "/assessment/seed"),
    ]:
        refused = problem(api.post("/v1/assets/import", json=body), 422, "invalid-request")
        assert [error["pointer"] for error in refused["errors"]] == [pointer]
    assert [one["name"] for one in register.get("/v1/screening-templates")["items"]] == list(TEMPLATES)


@pytest.mark.parametrize("setup_name", ["embedded"], indirect=True)
def test_a_number_padded_otherwise_is_the_same_bridge_and_a_missing_position_erases_none(api, register):
    def send(*numbers, place="0,0"):
        rows = [f"54,{number},'US 50','Mill Run',1930,0,1,{place},12.5,5" for number in numbers]
        return tally(register.post("/v1/assets/import", {"file": upload(api, rows), "template": "carbonation"}))

    assert send("000000000001234", "  77", place="39300000,080150000") == [2, 0, 0, 0]
    assert send("1234", "000000000000077") == [0, 0, 2, 0]
    assert named(register, "77")["location"] == {"latitude_deg": 39.5, "longitude_deg": -80.25}
    # A file that has both spellings means two bridges.
    assert send("77", "000000000000077") == [1, 0, 1, 0]
