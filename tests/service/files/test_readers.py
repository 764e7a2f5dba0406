"""Each type's layouts, against values written out in the tests."""

import json
import math
from datetime import date, time

import pytest

from tests.service.files.samples import CORES, PROFILES, codes, mon_line, profiles, read, refusal, workbook

AT2 = "PEER NGA RECORD\nQuake, 1/1/2000, Town, 90\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 4, DT= .0100 SEC\n"
SAMPLES = "  .1000E+00-.2500E+00  .5D-01\n 0.0\n"
ASA = """ARCHIVO ESTANDAR DE ACELERACION:
ORIENTACION C1-C6 (rumbo;orientacion)  : /N00E/V/N90E
ORIENTACION C7-C12 (rumbo;orientacion) :
INTERVALO DE MUESTREO, C1-C6 (s)       : /0.01/0.01/0.005
NUM. TOTAL DE MUESTRAS, C1-C6          : /2/3/3
ACEL. MAX.(Gal), C1-C6                 : /49.03/500/-98.07
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
DATOS DE ACELERACION:
---------+---------+
   CANAL-1   CANAL-2   CANAL-3
---------+---------+
  49.03325    500.00      0.00
      0.00      1.00  -98.0665
                2.00      0.00
"""
ESM = "SAMPLING_INTERVAL_S: 0.005\nNDATA: 2\nSTREAM: HNZ\nUNITS: cm/s^2\nDATA_TYPE: ACCELERATION\n0.0\n-98.0665\n"
NBI = (
    "STATE_CODE_001,STRUCTURE_NUMBER_008,RECORD_TYPE_005A,FEATURES_DESC_006A,LAT_016,LONG_017,YEAR_BUILT_027,"
    "ADT_029,STRUCTURE_KIND_043A,MAX_SPAN_LEN_MT_048,DECK_COND_058,YEAR_RECONSTRUCTED_106\n"
    "1,   B7,1,'O'NEIL RUN, EAST  ',32301800,086150900,1961,900,2,18.3,N,0\n"
)
AXLES = "time (s),W1 (kN),S1 (m),W2 (kN)\n1,50,4,100\n"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("core,age,5 mm,12.5 mm,15 mm,25 mm\nA,20,3.5,,2.25,1\nB,12,4,0.75,,", {}),
        ("core,age,5 mm,12.5 mm,10—20 mm,25 mm\nA,20,3.5,,2.25,1\nB,12,4,0.75,,", {}),
        ("core,age,depth_mm,to_mm,cl\nA,20,0,10,3.5\nA,,10,20,2.25\nA,,20,30,1\nB,12,0,10,4\nB,,10,15,0.75", {}),
        ("core;age;0-1;1,25;1-2;2-3\nA;20;3,5;;2,25;1\nB;12;4;0,75;;", {"depth_unit": "cm"}),
        ("n,age,a,b,c,z\nA,20,3.5,2.25,1,15\nB,12,4,0.75,,12.5", {"depths": "a:5,b:z,c:25", "depth_unit": "mm"}),
        ("core,age,from_cm,to_cm,cl\nA,20,2,3,1\nA,,0,1,3.5\n,,1,2,2.25\nB,12,0,1,4\n,,1,1.5,0.75", {}),
        ("id,age_months,depth_mm,cl\nA,240,0-10,3.5\nB,144,5,4\nA,240,10–20,2.25\nB,,12.5,0.75\nA,240,25,1", {}),
    ],
)
def test_every_layout_of_cores_gives_the_same_profiles(text, options):
    assert profiles(text, **options) == PROFILES


def test_cores_may_stand_side_by_side_and_a_content_be_below_detection():
    text = "Depth (in),North (%),South (%)\n0.5,0.4,0.3\n1,0.2,<0.02"
    assert profiles(text) == [("North", None, [12.7, 25.4], [0.4, 0.2]), ("South", None, [12.7, 25.4], [0.3, 0.01])]
    assert codes(read("chloride_profiles", text)) == ["below_detection", "columns_assumed"]


def test_a_row_of_slices_with_units_is_no_row_of_headings_and_an_exposure_class_no_age():
    text = "core,exposure,from,to,cl\nA,XS3,0 mm,10 mm,3.5\nA,XS3,10 mm,20 mm,2.5"
    assert profiles(text) == [("A", None, [5, 15], [3.5, 2.5])]


def test_a_name_is_one_however_its_accent_is_encoded():
    assert profiles("core,depth_mm,cl\nS\u00fcd,5,3\nSu\u0308d,15,2") == [("Süd", None, [5, 15], [3, 2])]


def test_cores_of_one_name_on_two_bridges_stay_apart():
    text = "bridge,core,x_ft,depth_mm,cl (% by mass of cement)\nN,1,10,5,2\nN,1,10,9,1\nS,1,0,5,3\nS,1,0,9,2"
    content = read("chloride_profiles", text).content
    assert [(core.id, core.group, core.x_m) for core in content.profiles] == [("N/1", "N", 3.048), ("S/1", "S", 0)]
    assert content.unit == "% of cement"


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("No,X (cm),Y (cm),Cover (mm)\n1,0,0,41\n2,50,0,43\n3,0,200,38\n4,50,200,", {}),
        ("Deck 3\n41\t43\n38\t-", {"x_spacing_m": 0.5, "y_spacing_m": 2}),
        ("y/x (m);0;0,5\n0;41;43\n2;38;", {}),
        ("x/y (mm),0,2000\n0,41,38\n500,43,", {}),
    ],
)
def test_every_layout_of_a_survey_gives_the_same_points(text, options):
    survey = read("survey", text, **options).content
    assert sorted(zip(survey.x_m, survey.y_m, survey.values, strict=True)) == [(0, 0, 41), (0, 2, 38), (0.5, 0, 43)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (AT2 + SAMPLES, {}),
        (AT2.replace("NPTS= 4, DT= .0100 SEC", "4  0.01  NPTS, DT") + SAMPLES, {}),
        (AT2.replace(".0100", ".1000D-01") + SAMPLES, {}),
        ("# dt = 0.1000E-001, units: g\n0.1 -0.25 0.05\n0", {}),
        ("# station spacing 0.2 km, dt = 0.01, units: g\n0.1 -0.25 0.05\n0", {}),
        ("t (s),North-South (g),Up-Down (g)\n0,0.1,1\n0.01,-0.25,0\n0.02,0.05,0\n0.03,0,0", {}),
        ("# dt = 10 ms, units: g\n0.1 -0.25 0.05\n0", {}),
        ("10\n-25\n5\n0", {"time_step_s": 0.01, "acceleration_unit": "%g"}),
        ("0.1 -0.25\n0.05 0", {"time_step_s": 0.01, "acceleration_unit": "g", "layout": "rows"}),
        ("1,0.1\n2,-0.25\n3,0.05\n4,0.0", {"time_step_s": 0.01, "acceleration_unit": "g"}),
        ("0 9 0.1\n0.01 9 -0.25\n0.02 9 0.05\n0.03 9 0", {"acceleration_unit": "g", "channel": 2}),
        ("t (ms),x (cm),NS (g),EW (g),UD (g)\n0,9,0,0.1,1\n10,9,0.2,-0.25,0\n20,9,0,0.05,0\n30,9,0,0,0", {}),
        ("Zeit (s);a (m/s²)\n5;0,980665\n5,01;-2,4516625\n5,02;0,4903325\n5,03;0", {}),
    ],
)
def test_every_form_of_a_record_gives_the_same_motion(text, options):
    reading = read("ground_motion", text, **options)
    assert (reading.content.time_step_s, reading.content.acceleration_g) == (0.01, pytest.approx([0.1, -0.25, 0.05, 0]))
    assert (reading.summary["points"], reading.summary["pga_g"], reading.warnings) == (4, pytest.approx(0.25), [])


def test_the_stronger_horizontal_channel_is_kept_unless_another_is_asked_for():
    strongest, chosen = read("ground_motion", ASA).content, read("ground_motion", ASA, channel="n00e").content
    assert (strongest.channel, strongest.time_step_s, strongest.acceleration_g) == (
        "N90E",
        0.005,
        pytest.approx([0, -0.1, 0]),
    )
    assert (chosen.time_step_s, chosen.acceleration_g) == (0.01, pytest.approx([0.05, 0]))
    assert read("ground_motion", ESM).content.acceleration_g == pytest.approx([0, -0.1])


def usgs(**parts):
    data = [{"component": name, "yvalues": rates} for name, rates in parts.items()]
    return json.dumps({"response": [{"metadata": {"imt": {"value": "PGA"}, "xvalues": [0.1, 0.5]}, "data": data}]})


POE = [1 - math.exp(-50 * rate) for rate in (0.01, 0.002)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("0.5 0.002\n0.1 0.01", {}),
        (f"0.1 {POE[0]}\n0.5 {POE[1]}", {"investigation_years": 50}),
        ("Intensity measure,PGA\nReturn period (years),PGA (cm/s2)\n100,98.0665\n500,490.3325", {}),
        (f"Sa (g),Probability of exceedance in 50 years (%)\n0.1,{100 * POE[0]}\n0.5,{100 * POE[1]}", {}),
        (f"#,\"investigation_time=50.0, imt='PGA'\"\nlon,poe-0.01,poe-0.1,poe-0.5,poe-9\n3,1,{POE[0]},{POE[1]},0", {}),
        (f"Sa (g),PoE in 2.5 years\n0.1,{1 - math.exp(-0.025)}\n0.5,{1 - math.exp(-0.005)}", {}),
        (f"Sa (g),Probability of exceedance (% in 50 years)\n0.1,{100 * POE[0]}\n0.5,{100 * POE[1]}", {}),
        (f"Sa (g),Annual PoE (percentage)\n0.1,{-100 * math.expm1(-0.01)}\n0.5,{-100 * math.expm1(-0.002)}", {}),
        (f"Sa (g),poe_50\n0.1,{POE[0]}\n0.5,{POE[1]}", {}),
        *(
            (f"Sa (g),{name}\n0.1,{POE[0]}\n0.5,{POE[1]}", {"probability_column": name, "investigation_years": 50})
            for name in (
                "Site 2",
                "quantile-0.85",
                "84 % fractile",
                "84th percentile",
                "84th %ile",
                "PoE 0-1",
                "Box 10",
            )
        ),
        (usgs(Fault=[0.005, 0.001], Total=[0.01, 0.002]), {}),
    ],
)
def test_every_form_of_a_hazard_curve_gives_the_same_annual_rates(text, options):
    (curve,) = read("hazard_curve", text, **options).content.curves
    assert (curve.intensities_g, curve.annual_rates) == (pytest.approx([0.1, 0.5]), pytest.approx([0.01, 0.002]))


def test_a_small_rise_in_a_hazard_curve_is_levelled_upwards():
    reading = read("hazard_curve", "sa_g,rate\n0.1,0.01\n0.2,0.005\n0.3,0.0052\n0.4,0.001")
    assert (reading.content.curves[0].annual_rates, codes(reading)) == ([0.01, 0.0052, 0.0052, 0.001], ["rates_rise"])


@pytest.mark.parametrize(
    "text",
    [
        "record,Sa(T1) (g),max drift (%)\nB,0.2,0.5\nA,0.6,collapse\nA,0,0\nA,0.2,0.4",
        "record,sa_g,drift,collapsed,status\nA,0.2,0.004,0,ok\nA,0.6,0.2,1,x\nB,0.2,0.005,0,ok\nB,0.6,,,not_converged",
        "record,sa_g,drift (% of height)\nA,0.2,0.4\nA,0.6,collapse\nB,0.2,0.5",
        "record;sa_g;drift (ratio, not %)\nA;0.2;0.004\nA;0.6;collapse\nB;0.2;0.005",
        "record,sa_g,drift (mm/m)\nA,0.2,4\nA,0.6,collapse\nB,0.2,5",
        "record,sa_g,drift (not in %)\nA,0.2,0.004\nA,0.6,collapse\nB,0.2,0.005",
        "record,sa_g,drift (84th %)\nA,0.2,0.004\nA,0.6,collapse\nB,0.2,0.005",
        "record,sa_g,drift (‰)\nA,0.2,4\nA,0.6,collapse\nB,0.2,5",
        "Sa (g),A,B\n0.2,0.004,0.005\n0.6,inf,",
    ],
)
def test_every_layout_of_an_ida_gives_the_same_runs(text):
    table = read("ida_table", text).content
    assert (table.records, table.intensities_g, table.demands) == (list("AAB"), [0.2, 0.6, 0.2], [0.004, None, 0.005])


@pytest.mark.parametrize(
    "data",
    [
        f"{mon_line(14, 2500, [5000, 10000], [4000], lane=2)}\n{mon_line(13, 0, [6000, 8000, 8000], [3500, 1300])}",
        "date;time;lane;speed (km/h);W1 (t);S1-2 (m);W2 (t);S2-3 (m);W3 (t)\n"
        "14.03.2024;9:30:02,5;2;72;5;4;10;0;0\n13.03.2024;9:30:00;1;72;6;3,5;8;1,3;8",
        "timestamp,lane,speed_m_s,axle_loads_kg,axle_spacings_mm\n"
        '03/14/2024 9:30:02.5 AM,2,20,"[5000,10000]",4000\n13 Mar 2024 09:30,1,20,6000 8000 8000,3500;1300',
        "timestamp,lane,speed_m_s,axle_loads_t,axle_spacings_m\n"
        "2024-03-14T09:30:02.5+01:00,2,20,5 10,4\n2024-03-13T08:30:00Z,1,20,6 8 8,3.5 1.3",
        workbook(
            a=[
                ["Date", "Time", "Lane", "v (m/s)", "Axle 1 (t)", "Axle 2 (t)", "Axle 3 (t)", "Spacings (m)"],
                [date(2024, 3, 14), time(9, 30, 2, 500_000), 2, 20, 5, 10, None, 4],
                [date(2024, 3, 13), time(9, 30), 1, 20, 6, 8, 8, "3.5 1.3"],
            ]
        ),
    ],
    ids=["mon", "columns", "lists", "zones", "xlsx"],
)
def test_every_form_of_traffic_gives_the_same_vehicles_in_time_order(data):
    traffic = read("traffic", data).content
    assert (traffic.start.isoformat(), traffic.times_s) == ("2024-03-13T00:00:00", [34_200, 86_400 + 34_202.5])
    assert (traffic.lanes, traffic.speeds_m_per_s, traffic.axle_counts) == ([1, 2], [20, 20], [3, 2])
    assert traffic.axle_loads_kn == pytest.approx([58.8399, 78.4532, 78.4532, 49.03325, 98.0665])
    assert traffic.axle_offsets_m == [0, 3.5, 4.8, 0, 4]


def dated(*days):
    return "date,time,W1_kn,S1_m,W2_kn\n" + "\n".join(f"{day},10:00:05,50,4,90" for day in days)


@pytest.mark.parametrize(
    ("days", "options", "first"),
    [
        (("24-03-01", "24-03-02"), {"date_order": "ymd"}, date(2024, 3, 1)),
        (("31/12/23", "01/01/24"), {"date_order": "dmy"}, date(2023, 12, 31)),
        (("30/12/23", "31/12/23", "01/01/24"), {}, date(2023, 12, 30)),
        (("12/31/23", "01/01/24"), {}, date(2023, 12, 31)),
        (("01.03.24", "02.03.24"), {}, date(2024, 3, 1)),
    ],
)
def test_days_with_two_digit_years_follow_one_another(days, options, first):
    traffic = read("traffic", dated(*days), **options).content
    assert (traffic.start.date(), traffic.times_s) == (first, [36_005 + 86_400 * day for day in range(len(days))])


def test_a_survey_is_in_per_cent_whatever_its_heading_says_that_is_of():
    assert read("survey", "x_m,Loss (% of area)\n0,0.4\n1,0.8").content.unit == "%"


def rejected(reading):
    return {entry["row"]: entry["reason"] for entry in reading.summary["rejected"]}


def test_a_faulty_vehicle_is_listed_and_the_rest_are_kept():
    good = mon_line(1, 0, [5000, 9000], [4000])
    lines = [good, good, mon_line(32, 0, [5000], []), mon_line(2, 0, [5000], [], gross_kg=9000), good[:-12], "end"]
    reasons = rejected(read("traffic", "\n".join(lines)))
    for row, cause in enumerate(["repeats the vehicle of row 1", "no real date", "gross", "ends before", "fixed"], 2):
        assert cause in reasons[row]
    reading = read("traffic", AXLES + "2,50,,100\n3,,4,100\n,50,4,100\n5,50,-4,100\n6,50,4,100")
    assert (list(rejected(reading)), reading.content.times_s) == ([3, 4, 5, 6], [1, 6])


def test_twin_vehicles_with_no_times_are_both_kept():
    assert read("traffic", "W1 (kN),S1 (m),W2 (kN)\n50,4,100\n50,4,100").content.axle_counts == [2, 2]


def test_an_inventory_row_is_decoded_and_a_faulty_one_listed():
    row = NBI.splitlines()[1]
    guam = '66,G1,1,"\'A, B\'",13283000,144450000,1975,"1,000",5,9,7,1999'
    others = [guam, row, row.replace("B7,1", "B8,2"), row.replace("1961", "19x1"), row[:-4]]
    reading = read("nbi", NBI + "\n".join(others))
    bridges = reading.content
    assert (bridges.state_codes, bridges.structure_numbers) == (["01", "66"], ["B7", "G1"])
    assert (bridges.features_crossed, bridges.daily_traffic) == (["O'NEIL RUN, EAST", "A, B"], [900, 1000])
    assert (bridges.latitudes_deg, bridges.longitudes_deg) == ([32.505, 13.475], [-86.2525, 144.75])
    assert (bridges.years_rebuilt, bridges.deck_ratings) == ([None, 1999], [None, 7])
    for row, cause in enumerate(["repeats", "route under", "YEAR_BUILT_027", "10 fields"], 4):
        assert cause in rejected(reading)[row]


def test_an_older_inventorys_state_ends_in_its_region():
    bridges = read("nbi", NBI.replace("\n1,", "\n069,") + NBI.splitlines()[1].replace("1,", "543,", 1)).content
    assert (bridges.state_codes, bridges.longitudes_deg) == (["06", "54"], [-86.2525] * 2)


def test_an_inventory_exported_with_three_decimals_is_not_read_in_thousands():
    assert read("nbi", NBI.replace("18.3", "18.300")).content.longest_spans_m == [18.3]
    german = "STATE_CODE_001;STRUCTURE_NUMBER_008;YEAR_BUILT_027;ADT_029;MAX_SPAN_LEN_MT_048\n1;A;1970;1.500;18,3"
    assert read("nbi", german).content.daily_traffic == [1500]


IN_G = {"time_step_s": 0.01, "acceleration_unit": "g"}
SPACED = {"x_spacing_m": 1, "y_spacing_m": 1}


@pytest.mark.parametrize(
    ("file_type", "text", "options", "code"),
    [
        ("chloride_profiles", CORES + "B,12,5,4.1", {}, "depths_repeat"),
        ("chloride_profiles", CORES + ",,20,0.1", {}, "filled_down"),
        ("chloride_profiles", "position,depth_mm,cl\n1,5,2\n1,9,1", {}, "position_skipped"),
        ("chloride_profiles", CORES.replace("A,20,25", "a,20,25"), {}, "names_alike"),
        ("ida_table", "record,sa_g,drift\nGM 1,0.2,0.01\nGM1,0.5,0.02", {}, "names_alike"),
        ("chloride_profiles", "core,1/2 in,1 in,2 in\nA,3,2,1", {}, "columns_skipped"),
        ("chloride_profiles", CORES + "A,20,6,1\nA,20,16,0.5", {}, "depths_restart"),
        ("traffic", "day,time (s),W1 (kN),S1 (m),W2 (kN)\n1,9,50,4,90\n2,5,50,4,90", {}, "columns_skipped"),
        ("traffic", "W1 (kN),S1 (m),W2 (kN),count\n50,4,90,500", {}, "columns_skipped"),
        ("survey", "x_m,v\n0,1.5\n0,2", {}, "positions_repeat"),
        ("survey", "1\t5\n\n3\t4", SPACED, "empty_rows"),
        ("survey", "1\t2\t3\t4\n9\t4\t7\t5", SPACED, "labels_suspected"),
        ("ground_motion", AT2 + SAMPLES + "0.1", {}, "extra_samples"),
        ("ground_motion", ESM, {}, "vertical_channel"),
        ("ground_motion", ASA.replace("/-98.07", "/-9.81"), {}, "peak_differs"),
        ("ground_motion", "0.5\n6.8", IN_G, "check_unit"),
        ("ground_motion", "0.o5\n0.1\n0.2", IN_G, "rows_skipped"),
        ("hazard_curve", "0.1 0.01\n0.5 0.002", {}, "columns_assumed"),
        ("ida_table", "sa_g,drift\n0.2,0.4\n0.5,2.5", {}, "check_unit"),
        ("traffic", AXLES + "2,50,4,900", {}, "heavy_axles"),
    ],
)
def test_what_is_doubtful_is_warned_of(file_type, text, options, code):
    assert codes(read(file_type, text, **options)) == [code]


@pytest.mark.parametrize(
    ("file_type", "text", "options", "said"),
    [
        ("chloride_profiles", CORES.replace("A,20,15", "A,21,15"), {}, "rows 2 and 3 differ in the age"),
        ("chloride_profiles", CORES.replace("2.25", "-999"), {}, "cannot be negative"),
        ("chloride_profiles", CORES.replace(",15,", ",,"), {}, "row 3 has a chloride content but no depth"),
        ("chloride_profiles", CORES.replace("core", "Kern"), {}, "`core_column`"),
        ("chloride_profiles", "core,C1,C2\nA,3,2", {"depth_unit": "mm"}, "`depths`"),
        ("chloride_profiles", "depth_mm,depth_in,cl\n5,1,3\n9,2,1", {}, "`depth_column`"),
        ("chloride_profiles", "depth_mm,A (%),B (ppm)\n5,1,3\n9,2,1", {}, "one unit"),
        ("survey", "1\t2\n3\t4", {}, "`x_spacing_m`"),
        ("survey", "1 2 3\n3 4", SPACED, "row 2 has too few"),
        ("survey", ",0,1,2\n0,5,3,6\n1,4,7,2\n2,8,1,9", SPACED, "look like positions"),
        ("survey", "x_m,cover,potential\n0,1,2", {}, "`value_column`"),
        ("survey", "x_m,loss\n0,5%\n1,0.04", {}, "other cells of the column are in %"),
        ("ground_motion", "Units: g\nt (s),Acceleration (mg)\n0,1\n0.01,2", {}, "`acceleration_unit`"),
        ("ground_motion", "# dt = 0.01, units: g x 10\n1\n2", {}, "`acceleration_unit`"),
        ("hazard_curve", "sa_g,Probability [0-1]\n0.1,0.5\n0.5,0.1", {}, "`investigation_years`"),
        ("hazard_curve", "sa_g,Annual probability (x1e-3)\n0.1,0.5\n0.5,0.1", {}, "is scaled"),
        ("traffic", "date,time,W1_kn,S1_m,W2_kn\n2024-03-01,09.30,50,4,90", {}, "give a moment"),
        ("ground_motion", AT2 + "0.1 0.2", {}, "cut short"),
        ("ground_motion", AT2 + SAMPLES + AT2 + SAMPLES, {}, "one record only"),
        ("ground_motion", AT2 + SAMPLES.replace("0.0", "nan"), {}, 'row 6 holds "nan"'),
        ("ground_motion", AT2.replace("ACCELERATION", "VELOCITY") + SAMPLES, {}, "record of acceleration"),
        ("ground_motion", AT2.replace("OF G", "OF G/10") + SAMPLES, {}, "`acceleration_unit`"),
        ("ground_motion", AT2 + SAMPLES, {"time_step_s": 0.02}, "time step is 0.01"),
        ("ground_motion", ESM.replace("ACCELERATION", "DISPLACEMENT"), {}, "DATA_TYPE"),
        ("ground_motion", "0.1\n0.2", {"acceleration_unit": "g"}, "`time_step_s`"),
        ("ground_motion", "0.1\n250", IN_G, "beyond any earthquake"),
        ("ground_motion", "0.1\n0.o2\n0.3", IN_G, 'row 2 is "0.o2"'),
        ("ground_motion", "0,1\n0,2\n-0,3", IN_G, "`delimiter`"),
        ("ground_motion", "0.1 0.2\n0.3 0.1", IN_G, "`layout`"),
        ("ground_motion", "0 .1\n.01 .2\n.02 .1\n.04 .1\n.05 0", IN_G, "row 4, column 1"),
        ("ground_motion", "0 .1 3\n.01 .2 4\n.02 .1 5", IN_G, "`channel`"),
        ("hazard_curve", "0.1 100\n0.5 500", {}, "return periods"),
        ("hazard_curve", "sa_g,poe\n0.1,0.5\n0.5,0.1", {}, "`investigation_years`"),
        ("hazard_curve", "sa_g,P84\n0.1,0.5\n0.5,0.1", {"probability_column": "P84"}, "`investigation_years`"),
        ("hazard_curve", "sa_g,Annual PoE (per mille)\n0.1,0.5\n0.5,0.1", {}, "is scaled"),
        *(
            ("hazard_curve", f"sa_g,{name}\n0.1,0.5\n0.5,0.1", {f"{role}_column": name}, "is scaled")
            for role, name in [
                ("probability", "Annual PoE (1/1000)"),
                ("probability", "Annual PoE (10-3)"),
                ("probability", "Annual PoE × 10⁻³"),
                *(("probability", f"Annual PoE {factor}") for factor in ("10-3", "(in 10-3)", "(10−³)", "(10 ^-3)")),
                *(("probability", f"Annual PoE ({factor})") for factor in ("x 1.0e-3", "E-03", "/1000")),
                *(("probability", f"Annual PoE ({factor})") for factor in ("x 1 000", "×1.000", "x1'000")),
                ("rate", "Rate x1000"),
                ("rate", "Rate*1e4"),
                ("rate", "rate 10^-4"),
            ]
        ),
        ("ida_table", "sa_g,Kobe (x1000),Chi-Chi (x1000)\n0.2,0.4,0.3", {}, "is scaled"),
        ("ida_table", "record,sa_g,drift (%/100)\nA,0.2,0.004", {}, "is scaled"),
        ("ida_table", "record,sa_g,drift (storey 1 in per cent)\nA,0.2,0.4", {}, "`demand_unit`"),
        ("ida_table", "record,sa_g,drift (x1000)\nA,0.2,0.4", {}, "is scaled"),
        ("hazard_curve", "sa_g,poe_50\n0.1,40\n0.5,10", {}, "from 0 to 1"),
        ("hazard_curve", "Sa Probability in 50 years\n0.1 0.5\n0.5 0.1", {}, "`investigation_years`"),
        ("hazard_curve", "foo,bar\n0.1,0.5\n0.5,0.1", {}, "`intensity_column`"),
        ("hazard_curve", usgs(Total=[0.01]), {}, "no hazard curve of the USGS"),
        ("ida_table", "record,sa_g,drift\nA,0.2,0.01\nA,0.2,0.02", {}, "rows 2 and 3 both"),
        ("ida_table", "record,sa_g,drift\nA,0.1,0.01\nA,0.2,", {}, 'write "collapse"'),
        ("ida_table", "record,sa_g,drift\nA,0.2,-0.01", {}, "zero or less"),
        ("traffic", AXLES.replace("(kN)", "(kg)"), {}, "median axle load"),
        ("traffic", AXLES.replace("(m)", "(mm)"), {}, "median axle spacing"),
        ("traffic", AXLES.replace("W2", "W3"), {}, "in a run"),
        ("traffic", AXLES.replace("\n1,", "\n01/02/2024 10:00:05,"), {}, "`date_order`"),
        ("traffic", "date,W1_kn,S1_m,W2_kn\n2024-03-01,50,4,90\n2024-03-01,60,4,90", {}, "gives no seconds"),
        ("traffic", dated("24-03-01", "24-03-02"), {}, "the year may be first"),
        ("traffic", dated("23.12.31", "24.01.01"), {}, "the year may be first"),
        ("nbi", CORES, {}, "STRUCTURE_NUMBER_008"),
    ],
    ids=lambda value: value[-24:] if isinstance(value, str) else "",
)
def test_what_is_ambiguous_or_impossible_is_refused(file_type, text, options, said):
    assert said in refusal(file_type, text, **options)


def test_a_records_name_is_not_taken_for_a_factor():
    table = read("ida_table", "sa_g,X10,Kobe X 100,1E1,RSN 10-1\n0.2,0.001,0.002,0.003,0.004").content
    assert sorted(table.demands) == [0.001, 0.002, 0.003, 0.004]
