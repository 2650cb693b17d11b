"""Which old code page a text is in: the one under which its words are those of some language."""

import re
from contextlib import suppress
from itertools import islice

from engine.tables.faults import quoted

_WESTERN = (
    "äöüß",
    "àâçéèêëîïôùûœ",
    "áéíóúñü",
    "áàâãçéêíóôõú",
    "àèéìòù",
    "åäöé",
    "æøåé",
    "áðéíóúýþæö",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľôĺŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıöşüİ",),
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
}
_OTHER_SCRIPTS = {"cp1251": "[\u0400-\u045f\u0490\u0491]+", "cp1253": "[\u0386-\u03ce]+"}
# Each with the narrower code that holds its everyday characters, and their range of lead bytes.
_ASIAN = {
    "cp932": ("shift_jis", 0x81, 0x98),
    "cp949": ("euc_kr", 0xB0, 0xC8),
    "gbk": ("gb2312", 0xA1, 0xD7),
    "cp950": ("big5", 0xA1, 0xC6),
}
# Inside a word, most of these signs are letters of another code page: P³yta, Tr„ger.
_SIGNS = re.compile(
    "[\xa0°×÷·•‰©®™§…´\u2013\u2014\u2018\u2019“«»№]|[£¥](?![^\\W\\d])|[€±²³½¼¾ºª”](?![a-z]{2})(?!(?<=[a-z].)[a-z])"
    "|(?<![^\\W\\d])[„¿¡](?=[A-ZÄÖÜ])|(?<=\\s)„|µ(?=[a-zA-Z]?\\b)"
)
_JOINED_WORD = re.compile("(?<=[a-z]{2})(?=[ÄÖÜÉ][a-z])")
_WORDS = re.compile(r"[^\0-@\[-`{-\x7f]+")
_MOST_LINES = 200
_MOST_OPTIONS = 6


def readings(content: bytes) -> tuple[list[tuple[str, str]], bool]:
    """Code pages, likeliest first, each with a few words as it reads them; and if that is sure."""
    lines = (line[:5000] for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(islice(lines, _MOST_LINES))
    texts: dict[str, str] = {}
    for page in (*_LATIN, *_OTHER_SCRIPTS, *_ASIAN):
        with suppress(UnicodeDecodeError):
            content.decode(page)
            texts[page] = sample.decode(page, errors="ignore")
    likely = [page for page, text in texts.items() if _is_language(page, text)]
    # Windows' western page is by far the commonest, so a sound reading in it is believed.
    if likely[:1] == ["cp1252"] or len({texts[page] for page in likely}) == 1:
        return [(likely[0], _example(texts[likely[0]]))], True
    from charset_normalizer import from_bytes

    ranked = [match.encoding for match in from_bytes(sample, cp_isolation=likely or list(texts))]
    examples: dict[str, str] = {}
    for page in (*likely, *ranked, *texts):
        if page in texts:
            examples.setdefault(_example(texts[page]), page)
    return [(page, example) for example, page in examples.items()][:_MOST_OPTIONS], False


def _foreign_words(text: str) -> list[str]:
    return [word for word in dict.fromkeys(_WORDS.findall(text)) if not word.isascii()]


def _example(text: str) -> str:
    return quoted(" ".join(_foreign_words(text)[:4]), 40)


def _is_language(page: str, text: str) -> bool:
    if page in _ASIAN:
        code, least, most = _ASIAN[page]
        signs = [each.encode(code, errors="ignore") for each in text if not each.isascii()]
        everyday = sum(len(sign) == 2 and least <= sign[0] <= most for sign in signs)
        in_latin_word = re.search("[a-z][^\0-\x7f](?![^\0-\x7f])|^[^\0-\x7f][a-z]", text)
        return everyday >= max(0.9 * len(signs), 2) and not in_latin_word
    words = _foreign_words(_JOINED_WORD.sub(" ", _SIGNS.sub(" ", text)))
    if not all(map(_has_usual_case, words)):
        return False
    if page in _OTHER_SCRIPTS:
        in_script = all(re.fullmatch(_OTHER_SCRIPTS[page], word) for word in words)
        return in_script and any(len(word) > 2 for word in words)
    if any(re.search("[^\0-\x7f]{4}|^[^\0-\x7f]{2,3}$", word) for word in words):
        return False
    letters = [{each for each in word if not each.isascii()} for word in words]
    alphabets = [set(each + each.upper()) for each in _LATIN[page]]
    return all(any(used <= alphabet for alphabet in alphabets) for used in letters)


def _has_usual_case(word: str) -> bool:
    """A wrong code page tends to put capitals in the middle of words."""
    pairs = zip(word, word[1:], strict=False)  # noqa: RUF007
    return not any(a.islower() and a != "ß" and b.isupper() and not b.isascii() for a, b in pairs)
