"""Turning the bytes of a text file into text, however it was saved."""

import codecs
import locale
import re
import unicodedata

from fmdesk.errors import Refused

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The code pages that Excel writes, likeliest first, each with the letters usual there.
_LATIN_PAGES = (
    ("cp1252", "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšž"),
    ("cp1254", "âçğıi̇îöşûü"),  # Turkish has ğ, ı and ş where Icelandic has ð, ý and þ.
    ("cp1252", "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœšžðýþ"),
    ("cp1250", "áäăâąćçčďđéëęěíîĺľłńňóôöőŕřśşšţťúůüűýźżžß"),
    ("cp1257", "āąäčēėęģīįķļņõöšūųüž"),
    ("mac_roman", "àáâãäåæçèéêëìíîïñòóôõöøùúûüÿßœ"),
    ("cp850", "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿß"),
)
_OTHER_SCRIPTS = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gbk", "cp949", "cp950")
_HARMLESS = "€£¥°§©®–—‘’“”„«»…×\xa0"


def _count_unlikely(text: str, usual: str) -> int:
    """Count the non-ASCII characters that look out of place, given a language's usual letters."""
    odd = 0
    for match in re.finditer(r"[^\x00-\x7f]", text):
        char = match[0]
        before = text[max(0, match.start() - 1) : match.start()]
        after = text[match.end() : match.end() + 1]
        if char.lower() in usual:
            foreign_word = not (before.isascii() or after.isascii())
            odd += foreign_word or (char.isupper() and before.islower())
        elif char in "²³":
            odd += before not in "mt"
        else:
            odd += char not in _HARMLESS or (before.isalpha() and after.isalpha() and char not in "’–\xa0")
    return odd


def _guess_code_page(data: bytes) -> str:
    sample = b"\n".join(line for line in data[: 1 << 20].splitlines() if not line.isascii())[: 1 << 16]
    # A few names fit several pages. Excel saves in this computer's own, so that wins a draw. The table's order
    # already favours cp1252.
    own = codecs.lookup(locale.getencoding()).name
    scores = [(_count_unlikely(sample.decode(page, errors="replace"), usual), page) for page, usual in _LATIN_PAGES]
    oddness, best = min(scores, key=lambda each: (each[0], each[1] != own or own == "cp1252"))
    if oddness <= sum(byte > 127 for byte in sample) / 4:
        return best
    if own in _OTHER_SCRIPTS and "\ufffd" not in sample.decode(own, errors="replace"):
        return own
    import charset_normalizer

    found = charset_normalizer.from_bytes(sample).best()
    return found.encoding if found else best


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str | None]:
    """Return the text, and the code page if that had to be guessed."""
    guessed = None
    if encoding is None:
        encoding = next((codec for mark, codec in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].rstrip(b"\0").count(0) > 2:
        encoding = "utf-16-be" if data[:2000:2].count(0) > data[1:2000:2].count(0) else "utf-16-le"
    if encoding is None:
        try:
            data.decode(encoding := "utf-8")
        except UnicodeDecodeError as error:
            if _is_mostly_utf8(data):
                line = data.count(b"\n", 0, error.start) + 1
                raise Refused(
                    f"{name} is UTF-8 text, but line {line} is in another encoding. Save it again as UTF-8."
                ) from None
            encoding = guessed = _guess_code_page(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise Refused(f"“{encoding}” is not a known text encoding.") from None
    except UnicodeError:
        raise Refused(f"{name} is not a text file, or not in the encoding {encoding}.") from None
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a\0")), guessed


def _is_mostly_utf8(data: bytes) -> bool:
    """Whether the data is UTF-8 with a few bad bytes. Text in a code page is seldom valid UTF-8 by chance."""
    text = data.decode(errors="replace")
    letters = len(re.findall(r"[\xc0-\uffef]", text))
    lines, faults = text[: 1 << 20].splitlines(), text.count("\ufffd")
    has_clean_line = any(not line.isascii() and "\ufffd" not in line for line in lines)
    return letters >= faults * (1 if has_clean_line else 4)
