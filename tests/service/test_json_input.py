import codecs
import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.schema.findings import InvalidRequest
from service.json_input import decode_json

REQUEST = {"name": "Brücke β 🌉", "bars": [{"count": 4, "cover_mm": 50.5}], "stirrups": None}


def refusal(raw, **options):
    with pytest.raises(InvalidRequest) as caught:
        decode_json(raw, **options)
    (problem,) = caught.value.problems
    return problem


@pytest.mark.parametrize("mark", ["", "\ufeff", "\ufeff\ufeff"], ids=["bare", "marked", "marked twice"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_every_unicode_encoding_gives_the_same_request(encoding, mark):
    assert decode_json((mark + json.dumps(REQUEST, ensure_ascii=False)).encode(encoding)) == REQUEST


@pytest.mark.parametrize("mark", [b"", codecs.BOM_UTF8])
def test_a_legacy_code_page_is_refused_at_its_first_odd_byte(mark):
    detail = refusal(mark + '{\n "name": "Brücke"}'.encode("cp1252")).detail
    assert "line 2, column 13 (byte 0xFC); save it as UTF-8" in detail


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"a": 1\n "b": 2}', "line 2, column 2", "expecting ','"),
        ('{"a": 1,}', "line 1", "remove the comma"),
        ('{"a": [1,]}', "line 1", "remove the comma"),
        ('{\n// cover\n"a": 1}', "line 2, column 1", "no comments"),
        ("{'a': 1}", "line 1, column 2", "straight double quotes"),
        ("{“a”: 1}", "line 1, column 2", "straight double quotes"),
        ('{"a": 9,1}', "line 1, column 9", "decimal point"),
        ('{"a":\u00a01}', "line 1, column 6", "U+00A0 NO-BREAK SPACE"),
        ('{"a": {"b": 1}', "line 1, column 15", "ends too soon"),
        ('{"a": "b', "line 1, column 7", "no closing quote"),
        ('{"a": "b\n}', "line 1, column 9", "inside quotes"),
        ('{"a": "C:\\data"}', "line 1, column 10", "backslash"),
        ('{"a": 1}\n{"a": 2}', "line 2, column 1", "give one request"),
        ('{"a": True}', "line 1, column 7", "'True}'"),
    ],
)
def test_a_slip_of_syntax_is_placed_and_named(text, place, cause):
    detail = refusal(text.encode()).detail
    assert place in detail
    assert cause in detail


@pytest.mark.parametrize("raw", [b"", b" \r\n", codecs.BOM_UTF8])
def test_an_empty_body_is_called_empty(raw):
    assert refusal(raw).detail.startswith("is empty")


@pytest.mark.parametrize(
    ("text", "pointer", "cause"),
    [
        ('{"bars": [{}, {"a/b": 1, "c": 2, "a/b": 1}]}', "/bars/1/a~1b", "given 2 times"),
        (r'{"name": "a\ud800"}', "/name", "surrogate"),
        (r'{"tags": ["a", "b\u0000"]}', "/tags/1", "NUL"),
        (r'{"member": {"\udc00": 1}}', "/member", "surrogate"),
        (r'{"member": {"a\u0000": 1}}', "/member", "NUL"),
        ('{"seed": -' + "9" * 5000 + "}", "/seed", "5,000 digits"),
    ],
    ids=["duplicate", "surrogate", "nul", "surrogate in a name", "nul in a name", "long integer"],
)
def test_what_cannot_be_kept_faithfully_is_refused_at_its_pointer(text, pointer, cause):
    problem = refusal(text.encode())
    assert problem.pointer == pointer
    assert cause in problem.detail


def test_an_escaped_surrogate_pair_is_one_character():
    assert decode_json(rb'"\ud83c\udf09"') == "🌉"


def test_nesting_is_allowed_up_to_the_limit_and_no_further():
    assert decode_json(b'{"a": [[1]]}', max_depth=3) == {"a": [[1]]}
    assert refusal(b'{"a": [[[1]]]}', max_depth=3).pointer == "/a/0/0"


@pytest.mark.parametrize("depth", [33, 200_000])
def test_nesting_of_any_depth_is_refused_without_a_crash(depth):
    assert "more than 32 levels" in refusal(b"[" * depth + b"]" * depth).detail


def test_numbers_that_are_not_finite_are_left_for_the_model_to_point_at():
    nan, *infinite = decode_json(b"[NaN, -Infinity, 1e999]")
    assert math.isnan(nan)
    assert infinite == [-math.inf, math.inf]


@given(st.binary(max_size=30) | st.text('{}[]",:\\u0d8 1e-.\n\u2028', max_size=30).map(str.encode))
def test_any_bytes_are_either_decoded_or_refused_in_words_that_can_be_sent(raw):
    try:
        text = json.dumps(decode_json(raw), ensure_ascii=False)
    except InvalidRequest as error:
        text = str(error)
    assert b"\0" not in text.encode()
