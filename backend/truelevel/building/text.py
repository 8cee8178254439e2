"""Decode a text file as people save it."""

import codecs
import re
import unicodedata

from truelevel.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gb18030"]
_LONGEST_WESTERN_RUN = 2
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def decode_text(data: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text, and the code page if one had to be guessed.

    UTF-8, UTF-16 and UTF-32 identify themselves. A Windows code page does not, so a caller should tell the user of
    the guess. A wrong guess garbles names alike wherever they stand, and never a number.
    """
    certain = encoding or _marked_encoding(data)
    try:
        return _clean(data.decode(certain or "utf-8")), None
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'; try utf-8, cp1252, cp1251 or big5") from None
    except UnicodeDecodeError as error:
        if certain:
            raise InputError(f"the file is not valid {certain} at byte {error.start}; it may be cut short") from None
    mixed = data.decode("utf-8", errors="surrogateescape")
    if len(_STRAY_BYTE.findall(mixed)) <= len(re.findall("[\x80-\u024f]", mixed)):
        # UTF-8 with accents, into which a Windows editor has put a few bytes of its own.
        return _clean(_STRAY_BYTE.sub(_as_western, mixed)), "cp1252"
    page = _guess_code_page(data)
    return _clean(data.decode(page, errors="backslashreplace")), page


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", errors="surrogateescape").decode("cp1252", errors="backslashreplace")


def _clean(text: str) -> str:
    # Old Windows programs end a file with Ctrl-Z, and macOS splits accents from their letters.
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a\x00"))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head[1::2].count(0) > len(head) / 4 > head[::2].count(0):
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4 > head[1::2].count(0):
        return "utf-16-be"
    return None


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Western text has lone accents among ASCII letters; other scripts come in runs of high bytes.
    if b"\xff" * (_LONGEST_WESTERN_RUN + 1) not in data.translate(bytes(128) + b"\xff" * 128):
        try:
            data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            return "cp1252"
    foreign = b"\n".join(line for line in data.splitlines() if not line.isascii())
    # Nearly any bytes are valid in these two pages, but real text keeps to their common letters.
    rare = {"cp932": bool(re.search("[\uff61-\uff9f]{2}", foreign.decode("cp932", errors="replace")))}
    rare["cp949"] = "\ufffd" in foreign.decode("euc_kr", errors="replace")
    best = from_bytes(foreign[:200_000], cp_isolation=[page for page in _CODE_PAGES if not rare.get(page)]).best()
    return best.encoding if best else "cp1252"
