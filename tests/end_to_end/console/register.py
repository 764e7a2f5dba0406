"""From cores to a ranking, and from an inventory to a schedule's run."""

import csv
import io
import math
from datetime import UTC, datetime
from pathlib import Path

from playwright.sync_api import expect

from tests.end_to_end.console.steps import (
    arrive,
    as_json,
    box,
    field,
    follow,
    given_as,
    pier,
    post,
    press,
    report,
    upload,
)
from tests.harness.register import timed
from tests.real_data import shared_data

THIS_YEAR = datetime.now(UTC).year


def cores():
    """Five cores after 20 years, on Fick's law."""
    rows = [
        f"C{core},20,{depth},{surface * math.erfc(depth / (2 * math.sqrt(20 * diffusion))):.4f}"
        for core, (surface, diffusion) in enumerate([(2.0, 9), (2.6, 12), (1.8, 15), (2.3, 8), (2.9, 11)])
        for depth in (5, 10, 15, 25, 35, 50)
    ]
    return "\n".join(["core,age,depth (mm),chloride (% of cement)", *rows])


def ranking(page):
    follow(page, "Portfolio")
    arrive(page, "Portfolio")
    return page.locator("tbody a").all_inner_texts()


def asset(name, built_year, assessment, **more):
    return {"external_id": name, "name": name, "built_year": built_year, "assessment": assessment, **more}


def assessed(client, body):
    made = post(client, "/v1/assets", body)
    post(client, made["links"]["assessments"])
    return client.get(made["links"]["self"]).json()


def test_cores_are_fitted_for_an_asset_which_an_inspection_moves_up_the_ranking(page, client):
    given = {"model": "given", "years": {"distribution": "normal", "mean": 44, "sd": 3}}
    assessed(client, asset("Old Quay", THIS_YEAR - 10, pier(initiation=given)))
    page.goto("/#/files")
    upload(page, "cores.csv", cores())
    press(page, "Fit the chloride profiles")
    press(page, "Run the analysis")
    page.get_by_label("Into the inputs of").select_option(label="Example: Pier in road-salt splash (durability)")
    press(page, "Continue to the inputs")

    # The example's own critical content may be in another unit than the cores, so it must not be carried over.
    expect(page.locator(".notice.info")).to_contain_text(
        "Enter the critical chloride content, in the cores’ unit (% of cement)"
    )
    expect(field(page, "/initiation/critical_chloride")).to_contain_text("Error")
    box(page, "/initiation/critical_chloride").fill("0.6")
    box(page, "/bar/cover_mm").fill("55")
    given_as(page, "/bar/cover_mm", "Distribution")
    box(page, "/bar/cover_mm/cov").fill("0.2")
    box(page, "/time/horizon_years").fill("100")
    box(page, "/method/samples").fill("4000")
    press(page, "Make an asset")
    arrive(page, "New asset")
    box(page, "/name").fill("Mill Lane")
    box(page, "/external_id").fill("B-17")
    press(page, "Save and assess")
    expect(field(page, "/built_year")).to_contain_text("Error")
    box(page, "/built_year").fill(str(THIS_YEAR - 10))
    press(page, "Save and assess")
    expect(page.locator(".chart > div .series")).to_have_count(1)
    path = page.url.replace("/#/", "/v1/")
    before = client.get(path).json()
    (fit,) = client.get("/v1/analyses?kind=chloride_fit").json()["items"]
    fitted = client.get(fit["links"]["result"]).json()["initiation"]["diffusion_mm2_per_year"]
    assert before["assessment"]["initiation"]["diffusion_mm2_per_year"].items() >= fitted.items()
    assert ranking(page) == ["Old Quay", "Mill Lane"]

    follow(page, "Mill Lane")
    press(page, "Add an inspection")
    box(page, "/date").fill(f"{THIS_YEAR - 1}-05-01")
    given_as(page, "/observations/0", "Cover")
    box(page, "/observations/0/cover_mm").fill("35")
    box(page, "/observations/0/error_sd_mm").fill("3")
    press(page, "Save the inspection")
    expect(page.locator(".chart > div .series")).to_have_count(2)
    after = client.get(path).json()["forecast"]
    assert after["end_of_life_year"] < before["forecast"]["end_of_life_year"] - 3
    expect(page.locator(".answer")).to_have_text(after["remark"])
    expect(page.locator(".figures dd").first).to_contain_text(str(int(after["end_of_life_year"])))
    expect(page.get_by_role("table", name="Inspections")).to_contain_text("Cover 35 mm")
    follow(page, "Read the report")
    expect(report(page).locator(".answer")).to_contain_text(str(int(after["end_of_life_year"])))
    assert ranking(page) == ["Mill Lane", "Old Quay"]


def test_the_ranking_says_why_it_has_no_year_and_exports_what_is_filtered(page, client):
    assessed(client, asset("Sound", THIS_YEAR - 10, pier(200), tags=["north"]))
    assessed(client, asset("Unsure", THIS_YEAR - 10, pier(200, samples=5), tags=["north"]))
    assessed(client, asset("Ancient", THIS_YEAR - 80, pier(200)))
    assessed(client, asset("Guessed", THIS_YEAR - 30, pier(), screening=True))
    post(client, "/v1/assets", asset("New", THIS_YEAR, pier()))
    page.goto("/#/portfolio")
    for name, standing, year, left in (
        ("Sound", "Above target to the horizon", f"Not by {THIS_YEAR + 40}", "Over "),
        ("Unsure", "Too few samples", "–", "–"),
        ("Ancient", "Older than its horizon", "–", "–"),
        ("Guessed", "Screening on assumed inputs", str(THIS_YEAR - 29), "None"),
        ("New", "Not assessed", "–", "–"),
    ):
        row = page.locator("tr", has=page.get_by_role("link", name=name))
        for heading, text in (("Standing", standing), ("Below target in", year), ("Life left", left)):
            expect(row.locator(f'[data-heading="{heading}"]')).to_contain_text(text)
    page.get_by_label("Tag", exact=True).fill("north")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr")).to_have_count(2)
    with page.expect_download() as download:
        follow(page, "Download CSV")
    rows = csv.DictReader(io.StringIO(Path(download.value.path()).read_text("utf-8-sig")))
    assert [row["name"] for row in rows] == page.locator("tbody a").all_inner_texts()


def test_a_forecast_from_fuzzy_inputs_says_that_it_is_not_their_worst(page, client):
    cover = {"fuzzy": "triangular", "points": [30, 60, 70]}
    made = assessed(client, asset("Vague", THIS_YEAR - 10, pier(cover, samples=200)))
    page.goto(f"/#/assets/{made['id']}")
    expect(page.locator("main")).to_contain_text("peak of the fuzzy inputs; life may be shorter")


def test_an_edit_does_not_overwrite_a_newer_one(page, client):
    made = post(client, "/v1/assets", asset("Weir", 1990, pier()))
    page.goto(f"/#/assets/{made['id']}")
    press(page, "Edit")
    box(page, "/name").fill("Mine")
    press(page, "Save only")
    arrive(page, "Mine")
    press(page, "Edit")
    box(page, "/name").fill("Too late")
    client.put(
        made["links"]["self"], json=asset("Theirs", 1990, pier()), headers={"If-Match": '"2"'}
    ).raise_for_status()
    press(page, "Save only")
    expect(page.locator(".panel")).to_contain_text("Someone has changed this asset")
    assert client.get(made["links"]["self"]).json()["name"] == "Theirs"


def test_an_inventory_is_imported_scheduled_and_ranked_as_screening(page, client):
    page.goto("/#/files")
    page.get_by_label("Type of file").select_option("nbi")
    upload(page, "inventory.txt", "\n".join(shared_data("nbi/PA22_sample.txt").read_text().splitlines()[:7]))
    follow(page, "Import its bridges")
    press(page, "Import")
    expect(page.get_by_role("heading", name="Imported")).to_be_visible()
    count = len(client.get("/v1/assets").json()["items"])
    assert count > 0
    expect(page.locator("main")).to_contain_text(f"Added{count} bridge")
    follow(page, "Schedule their assessment")
    press(page, "Make the schedule")
    press(page, "Pause")
    press(page, "Resume")
    press(page, "Run now")
    expect(page.locator('[data-heading="Status"]')).to_have_text("Finished")
    expect(page.locator('[data-heading="Failed"]')).to_have_text("0")
    follow(page, "Assets tagged “nbi”")
    expect(page.get_by_text("Screening on assumed inputs")).to_have_count(count)
    page.locator("tbody a").first.click()
    follow(page, "Read the report")
    expect(report(page).locator("body")).to_contain_text("assumed inputs")


def test_an_asset_made_from_a_screening_analysis_is_screening_too(page, client):
    guessed = assessed(client, asset("Guessed", 1990, pier(), screening=True))
    page.goto(f"/#/analyses/{guessed['forecast']['analysis_id']}")
    expect(report(page).locator(".screening")).to_be_visible()
    press(page, "Make an asset")
    arrive(page, "New asset")
    assert as_json(page)["screening"] is True


def test_an_old_bridges_report_has_calendar_years(page, client):
    old = assessed(client, asset("Packhorse", 1750, timed(horizon_years=400)))
    page.goto(f"/#/assets/{old['id']}")
    follow(page, "Read the report")
    expect(report(page).locator(".subject")).to_contain_text("built in 1750")
