"""What a station table's columns can mean, and the vocabulary that their headings are brought down to."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from ...domain.reading import Meaning
from ..arguments import closest
from ..words import listed, pattern, rules, ruling, table

# A heading's penalty. A usual one has none.
LOOSER_WORD, QUALIFIED, UNIT_ALONE, UNKNOWN_WORDS = 1, 2, 3, 4
_LONGEST_WORD = 28
_MISSPELT = 0.82  # how like a known word another must be


MEANINGS: dict[str, dict[str, str]] = table("meanings")
OFFERED = tuple(
    Meaning(key, meaning["heading"], tuple(table("kinds").get(meaning["kind"], ())))
    for key, meaning in MEANINGS.items()
)
# Labels say which station, product or line a row belongs to. The other meanings give it values.
LABELS = (*(key for key, meaning in MEANINGS.items() if meaning["kind"] == "label"), "date", "team")
USUAL_HEADINGS = {key: MEANINGS[key]["heading"] for key in MEANINGS if key == "name" or key not in LABELS}
SCENARIO_KEYS = {key: MEANINGS[key].get("gives", key) for key in USUAL_HEADINGS}
CYCLES, SPREADS, JAMS = listed("{CYCLES}"), listed("{SPREADS}"), listed("{JAMS}")
BREAKDOWNS, QUALITY = listed("{BREAKDOWNS}"), listed("{QUALITY}")
REPAIR_LOOP = ("rework_for", "rework_at", "return_to")
MAIN_LINE, FEEDER_LINE = pattern("main-line", "some_cell"), pattern("feeder-line", "some_cell")
QUALIFIERS = listed("{PLANNED} {ASIDE} {PART_OF_WORK} max min")

_KNOWN = {
    word for _, groups in rules("by_heading") for sign, words in groups if sign != "!" for word in words
}
_KNOWN |= set(listed("{PLAIN} {ASIDE}"))
_SYNONYMS = {word: re.compile(rf"(?<!\S)(?:{others})s?(?!\S)") for word, others in table("synonyms").items()}
_FILLERS, _PLURALS = listed("{FILLERS}"), listed("{PLURALS}")


def kind_of(key: str | None) -> str:
    """Return how a meaning's cells are read, or nothing if the key is no meaning."""
    return MEANINGS.get(str(key), {}).get("kind", "")


def related(key: str | None, relation: str) -> tuple[str, ...]:
    """Return the meanings that one `needs`, or that it `yields_to`."""
    return listed(MEANINGS.get(str(key), {}).get(relation, ""))


def key_of(words: Sequence[str], unit_kind: str) -> str | None:
    """Return the meaning that a heading has on its own."""
    heading = with_unit_kind(words, unit_kind)
    return ruling("by_heading", heading) if heading else None


def with_unit_kind(words: Sequence[str], unit_kind: str) -> set[str]:
    return {*words, f"<{unit_kind}>"} - {"<>"}


def words_of(written: Iterable[str]) -> tuple[str, ...]:
    """Return a heading's words in the vocabulary of the rules."""
    return _in_vocabulary(piece for word in written for piece in _pieces(word.lower()) or [word])


def _in_vocabulary(written: Iterable[str]) -> tuple[str, ...]:
    text = " ".join(written).lower()
    for word, others in _SYNONYMS.items():
        text = others.sub(word, text)
    return tuple(_singular(word) for word in text.split() if word not in _FILLERS)


@lru_cache(4096)
def _pieces(word: str) -> tuple[str, ...]:
    """Return the known words that one like `jamclearingtime` is made of, or none if it is not."""
    is_known = len(word) > 2 and not extra_words(_in_vocabulary([word]))
    if is_known or word in ("to", "of", "p", "id", "clearance"):
        return (word,)
    for cut in range(len(word) - 2, 0, -1) if len(word) <= _LONGEST_WORD else ():
        if len(_pieces(word[:cut])) == 1 and _pieces(word[cut:]):
            return (word[:cut], *_pieces(word[cut:]))
    return ()


def _singular(word: str) -> str:
    return word[:-1] if word.endswith("s") and word[:-1] in _KNOWN and word not in _PLURALS else word


def extra_words(words: Iterable[str]) -> list[str]:
    return [word for word in words if word not in _KNOWN]


def resembled_key(words: Sequence[str], unit_kind: str) -> str | None:
    """Return the key that a heading would have, were its unknown words misspellings."""
    mended = [closest(word, _KNOWN, _MISSPELT) or word for word in words]
    key = key_of(mended, unit_kind) if not extra_words(mended) and mended != list(words) else None
    return key if key in USUAL_HEADINGS and key != "name" else None
