"""The one place where the bytes of a user's file become text."""

import codecs
import re

from charset_normalizer import from_bytes

from models.errors import InputError

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
# Rare code pages are left out: on a short header they win by chance.
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "euc_jp", "cp850", "mac_roman"),
]
_SAMPLE = 65_536
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f\x7f]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_STRAY_AS_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Western text has no long runs of accents, and no symbols inside or in front of its words.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3,}|[‚ƒ†‡ˆ‰˜¢¤¥¦¨¬¯³¸¹¼½¾][A-Za-z]|[a-z][ŠŒŽŸ£¿][a-z]")
_NOT_TEXT = "This is not a text file, or it is damaged. Save it again as UTF-8 text."


def decode_text(raw: bytes) -> str:
    """Decode a file in whichever encoding it was saved, without its byte-order mark and with `\\n` line ends."""
    # Old Windows programs end a file with Ctrl-Z, and fixed-size exports pad it with NULs.
    text = _decode(raw).lstrip("\ufeff").rstrip("\x00\x1a")
    if _is_binary(text) or (not text and b"\x00" in raw[4:]):
        raise InputError(_NOT_TEXT)
    return re.sub(r"\r\r\n|\r\n?", "\n", text)


def _decode(raw: bytes) -> str:
    if encoding := _wide_encoding(raw):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(_NOT_TEXT) from None
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        pass
    if _is_binary(raw[:_SAMPLE].rstrip(b"\x00\x1a").decode("latin-1")):
        raise InputError(_NOT_TEXT)
    if raw.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(raw):
        return raw.decode("utf-8", "surrogateescape").translate(_STRAY_AS_CP1252)
    return raw.decode(_code_page(raw), "replace")


def _wide_encoding(raw: bytes) -> str | None:
    """UTF-16 or UTF-32, told by a mark or by where the zero bytes of ASCII characters fall."""
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    sample = raw[:_SAMPLE]
    lanes = [sample[start::4] for start in range(4)]
    zeros = tuple(lane.count(0) > 0.3 * len(lane) for lane in lanes)
    patterns: dict[tuple[bool, ...], str] = {
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    return patterns.get(zeros)


def _is_binary(text: str) -> bool:
    sample = text[:_SAMPLE]
    return len(_CONTROL.findall(sample)) > max(1, 0.05 * len(sample))


def _is_mostly_utf8(raw: bytes) -> bool:
    """True of a UTF-8 file into which a few characters were pasted from elsewhere."""
    text = _non_ascii_lines(raw).decode("utf-8", "surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    return sum(not letter.isascii() for letter in text) - stray >= 2 * stray


def _code_page(raw: bytes) -> str:
    sample = _non_ascii_lines(raw)
    western = sample.decode("cp1252", "replace")
    odd = sum(map(len, _NOT_WESTERN.findall(western)))
    if "\ufffd" not in western and odd <= 0.25 * sum(byte > 127 for byte in sample):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _non_ascii_lines(raw: bytes) -> bytes:
    """The lines that tell encodings apart, which rows of digits would otherwise drown."""
    sample = bytearray()
    for line in re.finditer(rb"[^\r\n]+", raw):
        if not line[0].isascii():
            sample += line[0][:_SAMPLE] + b"\n"
            if len(sample) > _SAMPLE:
                break
    return bytes(sample)
