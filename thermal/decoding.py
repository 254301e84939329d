"""Decoding of the text files that users bring: logs, tables and case files."""

import codecs
import re
from itertools import pairwise

from materials.errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE_BYTES = 65536
_UTF8_SAMPLE_BYTES = 5_000_000
_AS_WESTERN = "stratherm-western"
# Windows, classic Mac OS and DOS. The first wins a tie.
WESTERN = ("cp1252", "mac_roman", "cp850")
OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gb18030", "cp949", "big5")

_FOREIGN_BYTES = re.compile(rb"[\x80-\xff][^\r\n]{0,200}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LOWER = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ"
_UPPER = "ÀÁÂÄÅÆÇÈÉÊÍÎÑÓÔÖØÚÜ"
# What engineers write in Western languages, each character in a place where it makes sense.
_WESTERN_USE = re.compile(
    rf"""
      [°º](?=\ ?[CFK]\b) | ° | (?<=[Nn0-9])º | (?<=[A-Za-z])[²³](?![a-z]) | µ(?=[A-Za-z]\b)
    | (?<![A-Za-z])[±×§€£©½¼¾–—…‰Øø](?![a-z]) | [·®™\xa0] | (?<![A-Za-z])[‘“„«] | [’”»](?![A-Z]) | “(?![a-z])
    | (?<=[A-Za-z])[{_LOWER}]{{1,2}}(?![A-Z]) | [{_LOWER}]{{1,2}}(?=[a-z]) | (?<=\ )[àèé](?=\ )
    | (?<![a-z])[{_UPPER}](?=[A-Za-z]) | (?<=[A-Z])[{_UPPER}]
    """,
    re.VERBOSE,
)
_DEGREES = re.compile(r"°[CF]\b")
# The Latin code pages put different letters on the same bytes, so only a language tells them apart. Each
# pattern is one language's letters, where it writes them. The first that explains a text has it.
_ALPHABETS = (
    ("cp1252", r"[éêçà]|\Bè|[âîô](?=[a-z])|(?<=[aeiou])[ëï]|(?<=[orsmd])û|œ(?=u)|où"),  # French
    ("cp1252", r"[äöüßåé]"),  # German, Swedish, Finnish
    ("cp1252", r"[æøåé]"),  # Danish, Norwegian
    ("cp1252", r"[áéíóúüñçâêôà]|[ãõ](?=[oe])"),  # Spanish, Portuguese
    ("cp1252", r"[àèéìòù]\b"),  # Italian
    ("cp1250", r"[áčďéěíňóřšťúůžäľĺôŕ]|(?<=v)ý|ý(?=ch|m|\b)"),  # Czech, Slovak
    ("cp1250", r"[ąćęłńóśźż]"),  # Polish
    ("cp1250", r"[čćđšž]"),  # Croatian, Slovene
    ("cp1254", r"[çğıöşüâ\u0307]"),  # Turkish, whose İ leaves its dot in lower case
    ("cp1250", r"[áéíóöőúüű]"),  # Hungarian
    ("cp1250", r"[ăâîşţ]"),  # Romanian
    ("cp1257", r"[ąčęėįšųūž]"),  # Lithuanian
    ("cp1257", r"[āčēģīķļņšūž]"),  # Latvian
    ("cp1257", r"[äöõüšž]"),  # Estonian
)
# Words of a log's header that would pass for another language's: time, temperature, furnace, middle.
_TELLING = re.compile(r"temperatūr|krāsn|tēraud|střed|měř|\bpeč\b|sıcak|fırın|\bısı|kõrg|sõlm")
_SYMBOLS = re.compile(
    r"°|º(?= ?[cfk]\b)|(?<=[n0-9])º|(?<=m)[²³](?![a-z])|µ(?=[a-z]\b)"
    r"|(?<![a-z])[±×§ø](?![a-z])|[–—‘’“”„·\xa0]"
)


def decode_with_encoding(data: bytes) -> tuple[str, str]:
    """The text of a file without its byte-order mark, and the encoding that it was found to have."""
    encoding = _marked(data) or _wide(data[:SAMPLE_BYTES]) or "utf-8"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(
                f"the file starts as {encoding.removesuffix('-sig').upper()} text but is damaged at byte "
                f"{error.start}; save it again as UTF-8"
            ) from None
        encoding = "utf-8" if _mostly_utf8(data[:_UTF8_SAMPLE_BYTES]) else _code_page(data)
        text = data.decode(encoding, errors=_AS_WESTERN if encoding == "utf-8" else "replace")
    # A logger that loses power pads its file with NULs, and DOS ends one with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    sample = text[:SAMPLE_BYTES]
    if len(_CONTROL.findall(sample)) > 0.02 * len(sample):
        raise InputError("this is not a text file; save it as plain text in UTF-8")
    return text, encoding


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in MARKS if data.startswith(mark)), None)


def _wide(sample: bytes) -> str | None:
    """UTF-16 without a mark: digits and separators leave every other byte zero."""
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if abs(even - odd) <= len(sample) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _mostly_utf8(sample: bytes) -> bool:
    """Whether this is UTF-8 into which a few characters were pasted from a legacy code page."""
    text = sample.decode("utf-8", errors="ignore")
    strays, accented = (
        len(sample) - len(text.encode()),
        len(text) - len(text.encode("ascii", errors="ignore")),
    )
    return accented >= max(2 * strays, 1)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(WESTERN[0], errors="replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


def _code_page(data: bytes) -> str:
    """The legacy code page of a file that is not UTF-8.

    A statistical detector has nothing to go on in a page of numbers with one degree sign, so the Western
    code pages are tried first, by whether their characters fall where a writer would put them.
    """
    passages = []
    for match in _FOREIGN_BYTES.finditer(data):
        passages.append(data[max(match.start() - 40, 0) : match.end()].splitlines()[-1])
        if len(passages) == 200:
            break
    sample = b"\n".join(passages)
    best = max(WESTERN, key=lambda name: _western_fit(sample.decode(name, errors="replace")))
    western = _western_fit(sample.decode(best, errors="replace")) >= 0.9
    if (best == WESTERN[0] or not western) and (latin := _by_language(sample)):
        return latin
    if western:
        return best

    from charset_normalizer import from_bytes

    found = list(from_bytes(sample, cp_isolation=[*OTHERS, WESTERN[0]]))
    # A reading that shows a temperature unit is better evidence than letter frequencies.
    found.sort(key=lambda match: not ("℃" in str(match) or _DEGREES.search(str(match))))
    return found[0].encoding if found else best


def _by_language(sample: bytes) -> str | None:
    """The Latin code page in which all the accented letters are those of one language."""
    found: list[tuple[bool, int, str]] = []
    for encoding, letters in _ALPHABETS:
        text = sample.decode(encoding, errors="replace")
        # In another script, whole words are accented; in another code page, capitals turn up inside them.
        stray_capital = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(text))
        text = _SYMBOLS.sub("", text.lower())
        if not (stray_capital or re.search(r"[^\x00-\x7f]{5}", text)) and re.sub(letters, "", text).isascii():
            found.append((not _TELLING.search(text), len(found), encoding))
    return min(found)[2] if found else None


def _western_fit(text: str) -> float:
    """The share of the non-ASCII characters that read as Western text, with a bonus for "°C"."""
    foreign = sum(not character.isascii() for character in text)
    sensible = sum(map(len, _WESTERN_USE.findall(text)))
    return sensible / max(foreign, 1) + 0.05 * bool(_DEGREES.search(text))
