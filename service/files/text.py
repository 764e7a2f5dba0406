"""From a file's bytes to its lines, whatever the encoding and the line endings."""

import codecs
import re
from collections.abc import Iterator

from service.files.job import Job, Unreadable, quoted

_WINDOWS_PAGES = [*(f"cp{page}" for page in range(1250, 1259)), "cp874", "cp932", "gbk", "cp949", "cp950"]
_OTHER_ENCODINGS = re.compile(r"utf-(8|16|32)(-[lb]e)?|iso8859-\d+|cp(437|85\d|866)|mac-roman|shift_jis|gb18030")
# The marks of UTF-32 come first, as one starts with a mark of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls) or one with a password; save it as .xlsx or CSV, with none",
    b"%PDF": "a PDF; send the table itself, as .xlsx or CSV",
    b"\x1f\x8b": "packed with gzip; unpack it first",
}
_LONGEST_LINE = 2**20
_LINES_BESIDE_THE_ROWS = 1000


def decode(job: Job) -> str:
    """The file's text, with every line ending as a line feed."""
    for start, what in _NOT_TEXT.items():
        if job.data.startswith(start):
            raise Unreadable(f"the file is {what}")
    # DOS ends a file with Ctrl-Z, and some loggers pad it with NULs.
    text = _decoded(job).lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise Unreadable("the file is not text, as it holds NUL bytes; save it as UTF-8 text or as .xlsx")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise Unreadable("the file is empty; with curl, send it by --data-binary @FILE or -F file=@FILE")
    job.limits.check_rows(text.count("\n") - _LINES_BESIDE_THE_ROWS)
    return text


def lines(text: str) -> Iterator[str]:
    """The lines, split off a few at a time so that they are never all in memory."""
    start = number = 0
    while start < len(text):
        end = text.find("\n", start + 2**14)
        end = len(text) if end < 0 else end
        batch = text[start:end].split("\n")
        start, number = end + 1, number + len(batch)
        if len(batch[-1]) > _LONGEST_LINE:
            raise Unreadable(f"row {number} is over {_LONGEST_LINE:,} characters long; break it into lines")
        yield from batch


def _decoded(job: Job) -> str:
    marked = next((name for mark, name in _MARKS.items() if job.data.startswith(mark)), None)
    declared = marked or _chosen(job) or _wide(job.data)
    encoding = declared or "utf-8"
    try:
        text = job.data.decode(encoding)
    except UnicodeDecodeError as error:
        row = job.data[: error.start].decode(encoding, "replace").count("\n") + 1
        if declared:
            raise Unreadable(f"row {row} is not {encoding} text; save the file as UTF-8") from None
        encoding = _code_page(job.data[max(error.start - 20_000, 0) : error.start + 20_000])
        text = job.data.decode(encoding, "replace")
        sample = job.data[max(error.start - 20, 0) : error.start + 20].decode(encoding, "replace")
        job.warn(
            "encoding_assumed",
            f"The file is not valid Unicode and was read as {encoding}, which gives {quoted(sample)} at row {row}. "
            "If that looks wrong, give the option `encoding`. Numbers are the same in every code page.",
        )
    job.summary["encoding"] = encoding
    return text


def _chosen(job: Job) -> str | None:
    if (given := job.option("encoding")) is None:
        return None
    try:
        name = codecs.lookup(given).name
    except (LookupError, ValueError):
        name = ""
    if name not in _WINDOWS_PAGES and not _OTHER_ENCODINGS.fullmatch(name):
        raise Unreadable(f'the option `encoding` is {quoted(given)}; give one such as "utf-8", "cp1250" or "latin-1"')
    return name


def _wide(data: bytes) -> str | None:
    """UTF-16 or UTF-32 with no mark, known by where digits and Latin letters leave zero bytes."""
    head = data[:4096]
    zeros = "".join("0" if head[offset::4].count(0) > len(head) / 8 else "x" for offset in range(4))
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}.get(zeros)


def _code_page(sample: bytes) -> str:
    """A few accents among ASCII tell a detector nothing, so only whole words in another script go to one."""
    as_utf8 = sample.decode("utf-8", "replace")
    if 2 * as_utf8.count("\ufffd") < sum(not character.isascii() for character in as_utf8):
        return "utf-8"
    words = re.findall(rb"[\x80-\xff]{4,}", sample)
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=_WINDOWS_PAGES).best()
    return best.encoding if best and best.encoding in _WINDOWS_PAGES else "cp1252"
