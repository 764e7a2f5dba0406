"""The strong-motion formats that describe themselves: PEER AT2, UNAM's ASA 2.0, and ESM."""

import re
from array import array
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from models.numerics.arrays import Floats
from service.files.job import Job, Unreadable, quoted
from service.files.tables.headings import Role, Unit, key
from service.files.tables.numerals import LARGEST, number
from service.files.tables.units import G
from service.files.text import lines

_DIRECTION = "ns|ew|ud|up|[nexyzv]|h[12]?|north|east|vert(?:ical)?|horizontal[12]?|long(?:itudinal)?|trans(?:verse)?"
ACCELERATION = Role("acceleration", f"(?:ground)?(?:acc|accel|acceleration|ag?)(?:{_DIRECTION}|[1-9])?|{_DIRECTION}", G)

STEP = r"[0-9]*[.,]?[0-9]+(?:[eEdD][-+]?[0-9]+)?"
"""A time step in a header, perhaps with Fortran's exponent."""
_AT2_COUNTS = (
    re.compile(rf"NPTS\s*[=:]\s*([0-9]{{1,9}})[\s,;]*DT\s*[=:]\s*({STEP})", re.IGNORECASE),
    re.compile(rf"^\s*([0-9]{{1,9}})[\s,]+({STEP})[\s,]+NPTS[\s,]*DT", re.IGNORECASE),
)
# A factor after the unit, as in "g x 10", makes it another.
_STATED_UNIT = re.compile(
    r"\bunits?\b(?: +(?:of|are|is|in))?[ :=(\[]*([%a-z][a-z/^*²0-9]*+)(?! ?[x×*/] ?[0-9.])", re.IGNORECASE
)
# Fortran lets a minus sign touch the number before it.
_TOUCHING = re.compile(r"(?<=[0-9])-")
_NOT_PLAIN = re.compile(r"[^-+0-9.eE\s]")
_HEADER_LINES = 300

_Lines = Iterator[tuple[int, str]]


@dataclass(frozen=True)
class Channel:
    name: str | None
    values: Floats
    unit: Unit | None
    time_step_s: float | None
    vertical: bool = False


@dataclass(frozen=True)
class Recording:
    title: str | None
    channels: list[Channel]


def read_known_format(job: Job, text: str) -> Recording | None:
    head = [line[:500] for line in islice(lines(text), _HEADER_LINES)]
    numbered = enumerate(lines(text), 1)
    if any("ARCHIVO ESTANDAR DE ACELERACION" in line.upper() for line in head):
        return _asa(job, numbered)
    if any(line.lstrip().upper().startswith("SAMPLING_INTERVAL_S") for line in head):
        return _esm(job, numbered)
    for index, line in enumerate(head[:30]):
        if found := next(filter(None, (pattern.search(line) for pattern in _AT2_COUNTS)), None):
            if line.lstrip().startswith("#"):
                return None
            return _at2(job, head[:index], int(found[1]), found[2], islice(numbered, index + 1, None))
    return None


def stated_unit(header: str) -> Unit | None:
    """The unit that a free-text header gives. Raises `Unreadable` if it is of something other than acceleration."""
    if found := re.search(r"\b(velocity|displacement) time (series|history)", header, re.IGNORECASE):
        raise Unreadable(f"the header says {quoted(found[0])}; send the record of acceleration")
    return next(filter(None, map(ACCELERATION.unit_named, _STATED_UNIT.findall(header))), None)


def is_vertical(name: str) -> bool:
    upright = "v|z|ud?|up|updown|dwn|down|ver|vert|vertical"
    return bool(re.fullmatch(f"(?:acc|accel|acceleration|a|[bhe][nlgh])?(?:{upright})", key(name)))


def _at2(job: Job, header: list[str], count: int, step: str, rest: _Lines) -> Recording:
    job.summary["format"] = "at2"
    job.limits.check_rows(count, "samples")
    unit = stated_unit("\n".join(header))
    values = _as_declared(job, _values(job, rest), count)
    described = [" ".join(line.split()) for line in header if line.strip() and line.upper().split()[0] != "PEER"]
    title = described[0] if described else None
    name = re.search(r", *(\w+)(?: \(.*\))?$", title or "")
    vertical = bool(name and is_vertical(name[1]))
    return Recording(title, [Channel(name and name[1], values, unit, header_number(step, "DT"), vertical)])


def _esm(job: Job, numbered: _Lines) -> Recording:
    job.summary["format"] = "esm"
    header: dict[str, str] = {}
    for row, line in numbered:
        name, colon, value = line.partition(":")
        if number(line.strip().replace(",", ".")) is not None:
            numbered = chain([(row, line)], numbered)
            break
        if colon and row <= _HEADER_LINES:
            header[name.strip().upper()] = value.strip()[:200]
    if not (kind := header.get("DATA_TYPE") or "ACC").upper().startswith("ACC") or "SPECTRUM" in kind.upper():
        raise Unreadable(f"the header's DATA_TYPE is {quoted(kind)}; send the record of acceleration (ACC)")
    values = _as_declared(job, _values(job, numbered), int(header_number(header.get("NDATA", ""), "NDATA")))
    step = header_number(header.get("SAMPLING_INTERVAL_S", ""), "SAMPLING_INTERVAL_S")
    stream = header.get("STREAM") or None
    _compare_peak(job, stream, values, header.get("PGA_CM/S^2", ""))
    title = ", ".join(filter(None, map(header.get, ("EVENT_NAME", "EVENT_DATE_YYYYMMDD", "STATION_CODE"))))
    unit = ACCELERATION.unit_named(header.get("UNITS", ""))
    return Recording(title or None, [Channel(stream, values, unit, step, is_vertical(stream or ""))])


def _asa(job: Job, numbered: _Lines) -> Recording:
    job.summary["format"] = "asa"
    header = []
    for _, line in islice(numbered, _HEADER_LINES):
        if line.strip().upper().startswith("DATOS DE ACELERACION"):
            break
        header.append(line[:500])
    else:
        raise Unreadable('the ASA file has no line "DATOS DE ACELERACION:"; it may be cut short')

    def field(label: str) -> str:
        """The values of the lines for channels 1 to 6 and 7 to 12, joined."""
        pairs = (line.partition(":") for line in header)
        return "".join(value.strip() for name, _, value in pairs if re.match(label, name.strip().upper()))

    def by_channel(label: str) -> list[str]:
        return [part.strip() for part in field(label).strip("/").split("/")]

    names, steps, counts = map(by_channel, ("ORIENTACION", "INTERVALO DE MUESTREO", r"NUM\. TOTAL DE MUESTRAS"))
    if not (all(names) and len(names) == len(steps) == len(counts)):
        raise Unreadable("the ASA header must give each channel an orientation, a sampling interval and a count")
    unit = ACCELERATION.unit_named(field("UNIDADES DE LOS DATOS"))
    peaks = by_channel(r"ACEL\. MAX\. ?\(") + [""] * len(names)
    channels = []
    for name, step, count, peak, values in zip(
        names, steps, counts, peaks, _asa_columns(job, numbered, len(names)), strict=False
    ):
        values = _as_declared(job, values, int(header_number(count, "NUM. TOTAL DE MUESTRAS")))
        _compare_peak(job, name, values, peak)
        channels.append(Channel(name, values, unit, header_number(step, "INTERVALO DE MUESTREO"), is_vertical(name)))
    if quality := re.search(r"CALIDAD DEL ACELEROGRAMA:([^=]*)", " ".join(header)):
        note = " ".join(quality[1].split())[:400]
        if re.search("INCOMPLETO|NO CONFIABLE|DUDOSO", note.upper()):
            job.warn("record_doubtful", f'The file marks this record as incomplete or unreliable: "{note}"')
    return Recording(
        ", ".join(filter(None, map(field, ("NOMBRE DE LA ESTACION", "FECHA DEL SISMO")))) or None, channels
    )


def _asa_columns(job: Job, numbered: _Lines, count: int) -> list[Floats]:
    rules = 0
    while rules < 2 and (entry := next(numbered, None)):
        rules += entry[1].lstrip().startswith("-----")
    columns = [array("d") for _ in range(count)]
    rows = 0
    for row, line in numbered:
        if not (cells := line.split()):
            continue
        if len(cells) != count:
            # Fields are ten wide, and blank once a channel has ended.
            cells = [line[start : start + 10].strip() for start in range(0, max(len(line.rstrip()), 10 * count), 10)]
        if len(cells) != count or any(cell and len(column) < rows for cell, column in zip(cells, columns, strict=True)):
            raise Unreadable(f"row {row} does not continue the {count} channels of the rows above; mend it")
        rows += 1
        for cell, column in zip(cells, columns, strict=True):
            if cell:
                column.append(_value(row, cell))
    job.limits.check_rows(rows, "samples")
    return [np.array(column) for column in columns]


def _values(job: Job, numbered: Iterable[tuple[int, str]]) -> Floats:
    values = array("d")
    notes: list[tuple[int, str]] = []
    for row, line in numbered:
        if not (cells := _TOUCHING.sub(" -", line).split()):
            continue
        if cells[0][0] in "#*" or re.match("[A-Za-z]{4}", cells[0]):
            notes.append((row, cells[0]))
        elif notes:
            raise Unreadable(f"row {notes[0][0]} starts {quoted(notes[0][1])}, among the samples; send one record only")
        else:
            values.extend(_plain(line, cells) or [_value(row, cell) for cell in cells])
            job.limits.check_rows(len(values), "samples")
    job.warn_of_rows("rows_skipped", [row for row, _ in notes], "skipped as notes.")
    return np.array(values)


def _plain(line: str, cells: list[str]) -> list[float] | None:
    try:
        values = list(map(float, cells))
    except ValueError:
        return None
    return None if _NOT_PLAIN.search(line) or max(map(abs, values)) > LARGEST else values


def _value(row: int, cell: str) -> float:
    value = number(cell.rstrip(",").replace(",", "."))
    if value is None or abs(value) > LARGEST:
        raise Unreadable(f"row {row} holds {quoted(cell)}; give a number there")
    return value


def header_number(text: str, name: str) -> float:
    value = number(text.replace(",", "."))
    if value is None or not 0 < value < LARGEST:
        raise Unreadable(f"the header's {name} is {quoted(text) if text else 'missing'}; give a number above zero")
    return value


def _as_declared(job: Job, values: Floats, count: int) -> Floats:
    counts = f"has {len(values):,} samples where its header declares {count:,}"
    if len(values) < count:
        raise Unreadable(f"the record {counts}; it is cut short, so fetch it again")
    if len(values) > count + 10:
        raise Unreadable(f"the record {counts}; send one record only, or mend the header")
    if len(values) > count and not any(notice.code == "extra_samples" for notice in job.warnings):
        job.warn("extra_samples", f"The record {counts}. All were kept.")
    return values


def _compare_peak(job: Job, name: str | None, values: Floats, declared: str) -> None:
    stated, peak = number(declared), float(abs(values).max(initial=0))
    if stated is not None and abs(abs(stated) - peak) > 0.05 * peak + 0.005:
        where = f" of channel {name}" if name else ""
        job.warn("peak_differs", f"The header gives the peak{where} as {declared}, but the samples reach {peak:g}.")
