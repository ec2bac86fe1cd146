"""What the words of a heading mean, in whatever order they stand."""

import difflib
import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from .vocabulary import in_vocabulary

USUAL_HEADINGS = {
    "name": "Station",
    "cycle_time": "Cycle time (s)",
    "rate": "Rate (pcs/h)",
    "deviation": "Cycle time SD (s)",
    "variation": "Cycle time CV",
    "variance": "Cycle time variance (s²)",
    "shortest": "Min cycle time (s)",
    "likeliest": "Most likely cycle time (s)",
    "longest": "Max cycle time (s)",
    "reading": "Reading 1 (s)",
    "distribution": "Distribution",
    "move_time": "Transit time (s)",
    "jam_probability": "Jam rate (%)",
    "cycles_between_jams": "Cycles between jams",
    "clear_time": "Clear time (s)",
    "mtbf": "MTBF (h)",
    "cycles_between_failures": "Cycles between failures",
    "failure_rate": "Failure rate (1/h)",
    "repair_time": "MTTR (min)",
    "repair_rate": "Repair rate (1/h)",
    "repair_deviation": "MTTR SD (min)",
    "availability": "Availability (%)",
    "unavailability": "Downtime (%)",
    "buffer": "Buffer size",
    "machines": "Machines",
    "max_machines": "Max machines",
    "machine_cost": "Machine cost",
    "scrap_probability": "Scrap (%)",
    "rejects": "Reject rate (%)",
    "yield": "Yield (%)",
    "first_pass_yield": "First-pass yield (%)",
    "rework_probability": "Rework (%)",
    "rework_time": "Rework time (s)",
    "rework_for": "Rework for",
    "rework_at": "Rework at",
    "return_to": "Return to",
    "changeover_time": "Changeover (min)",
    "uncertainty": "Uncertainty (%)",
    "worker": "Worker",
    "manual_time": "Manual time (s)",
    "cleared_by": "Cleared by",
    "feeds": "Feeds",
    "quantity": "Quantity per unit",
    "space_cost": "Price of a space",
}
CYCLES = ("cycle_time", "rate", "shortest", "likeliest", "reading")  # any of these can give the cycle
SPREADS = ("deviation", "variation", "variance", "shortest", "likeliest", "longest", "distribution")
JAMS = ("jam_probability", "cycles_between_jams")
BREAKDOWNS = ("mtbf", "cycles_between_failures", "failure_rate")
QUALITY = ("scrap_probability", "rejects", "yield", "first_pass_yield")
REPAIR_LOOP = ("rework_for", "rework_at", "return_to")
TEXTS = ("distribution", *REPAIR_LOOP, "unit", "worker", "cleared_by")
# What a column like "Line" may say of a row.
MAIN_LINE = re.compile(r"(main|final|trunk)\w*( \S+)?", re.IGNORECASE)
FEEDER_LINE = re.compile(r"(sub|feeder|side|branch|pre.?assembl)\S*( \S+){0,2}", re.IGNORECASE)
# The key of a scenario's station that each column goes into.
SCENARIO_KEYS = {
    **{key: key for key in USUAL_HEADINGS},
    **dict.fromkeys((*CYCLES, *SPREADS), "cycle_time"),
    **dict.fromkeys(JAMS, "jam_probability"),
    **dict.fromkeys(BREAKDOWNS, "mtbf"),
    **dict.fromkeys(("repair_rate", "repair_deviation"), "repair_time"),
    **dict.fromkeys(QUALITY, "scrap_probability"),
    "unavailability": "availability",
    "rework_at": "rework_for",
}
# A heading's penalty. A usual one has none.
LOOSER_WORD, QUALIFIED, UNIT_ALONE, UNKNOWN_WORDS = 1, 2, 3, 4

_WORK = "process|operation|task|service|work|machine|station|machining|run|assembly|unit|piece|step|stage|job"
_PLANNED = "ideal|target|nominal|standard|std|planned|design|designed|theoretical|rated|quoted|spec|estimated"
_MEASURED = "mean|actual|measured|observed|real"
_ASIDE = "old|new|previous|proposed|future|improved|before|after|effective|net|gross|total|median|best|incl"
_STOP = "jam|clear|repair|mttr|mtbf|failure|downtime|stop|maintenance"
_NAMES = (
    "name|station|stations|machine|operation|process|step|stage|task|activity|element|description|id|item"
)
_NOT_WORK = (
    "lead|wait|waiting|idle|blocked|starved|buffer|available|shift|throughput|flow|start|end|cumulative"
)
_PART_OF_WORK = (
    "manual|auto|automatic|load|loading|unload|unloading|handling|walk|walking|labor|labour|operators"
)
_PERIODS = "shift|day|week|month|period|stamp|start|end"
_EVENTS = "serial|cycle|run|event|record|order|job|batch"
_COUNTS = "count|capacity|units|lanes|heads|fixtures|nests|spindles|positions|slots|copies"
# The first rule that fits gives the key. A heading must have a word of each group, and none of a group with
# "!". After "=" stand all the words that it may have. <time> and the like are its kind of unit.
_RULES = [
    ("space_cost", "cost space|position|slot !floor|<other>|<rate>|<time>|annual|year|machine|total"),
    ("machine_cost", "cost machine|machines|station !<other>|<rate>|<time>|hourly|annual|running|operating"
     f"|energy|{_STOP}|rework|scrap|buffer|operators"),
    ("price", "cost =cost|unit|purchase|capital|<money>"),
    ("", "cost|<money>|value|cause|reason|comment|note|remark|status|last|utilization|utilisation|energy"),
    ("date", "date|timestamp|datetime"),
    ("date", f"{_PERIODS} ={_PERIODS}|id|name|time"),
    ("date", f"{_EVENTS} id ={_EVENTS}|id"),
    ("date", "=reading|serial|run|id !<time> reading|serial|run"),
    ("line", "=line|plant|factory|site|scenario|case|instance|system|production|assembly|id|name"
     " line|plant|factory|site|scenario|case|instance|system"),
    ("layout", "=layout"),
    ("uncertainty", "uncertainty =uncertainty|data|stop|cv|<share>"),
    ("unit", "=unit|uom|time|cycle unit|uom !<time>"),
    ("", "buffer mean length"),
    ("buffer", "buffer|spaces !level|content|occupancy|time|id|type|name|floor|min"),
    ("", "<other>"),
    ("oee", "oee|efficiency|performance|eff"),
    ("oee", "loss|losses !scrap|reject|yield|downtime"),
    ("distribution", f"distribution !{_STOP}"),
    ("repair_deviation", "sd mttr|repair"),
    ("spread", f"sd|cv|variance|distribution|shape {_STOP}|changeover|transit|rework"),
    ("", "sd|cv|variance scrap|reject|yield|availability|demand"),
    ("deviation", "sd"),
    ("variation", "cv"),
    ("variance", "variance"),
    ("spread", "variability|variation|scv|spread"),
    ("cycle_time", "cycle incl"),
    ("return_to", "return|rejoin|reenter|back !time|<time>|<share>|rate"),
    ("rework_for", "rework|repair for|from =rework|repair|for|from|station"),
    ("rework_at", "rework|repair|reject|failure at|to|station|route|next|loop =rework|repair|reject"
     "|failure|at|to|station|route|next|loop|go|goes|if"),
    ("rework_time", "rework time|<time>"),
    ("rework_probability", "rework"),
    ("changeover_time", "changeover !count|frequency|<rate>|<share>|operators"),
    ("total_yield", "yield|fpy cumulative|rolled|overall|line"),
    ("total_yield", "rty"),
    ("first_pass_yield", "fpy"),
    ("first_pass_yield", "pass rate|<share>|probability|yield"),
    ("yield", "yield"),
    ("yield", "quality|good|ok rate|<share>|probability|ratio"),
    ("scrap_probability", "scrap"),
    ("rejects", "reject"),
    ("cycles_between_failures", "mcbf"),
    ("cycles_between_jams", "mcbj"),
    ("mtbf", "mtbf"),
    ("mtbf", "mean uptime !<share>"),
    ("repair_time", "mttr"),
    ("availability", "availability|uptime|reliability !<time>"),
    ("unavailability", "downtime|down <share>"),
    ("clear_time", "clear"),
    ("clear_time", "jam time|<time> !between"),
    ("jam_frequency", "jam between|count"),
    ("jam_probability", "jam"),
    ("jam_probability", "stop probability|rate|<share>"),
    ("repair_rate", "repair rate|<rate> !<share>"),
    ("failure_rate", "failure rate|frequency|<rate> !<share>"),
    ("failures", "failure|repair <share>|probability|count"),
    ("downtime", "maintenance planned|preventive|scheduled|interval|between time|<time>|interval"),
    ("failures", "p|r|probability =p|r|probability|i"),
    ("downtime", "up|down =up|down|mean|time|<time>"),
    ("repair_time", "repair|fix|recovery !operators"),
    ("repair_time", "maintenance|failure time|<time> !total"),
    ("repair_time", "downtime|stop|stoppage mean|failure|event time|<time>|downtime"),
    ("downtime", "downtime|uptime|stop|stoppage|failure|outage|availability"),
    ("move_time", "transit|index|conveyor time|<time>"),
    ("move_time", "=transit !<share>"),
    ("max_machines", "max|limit machines|machine|parallel|stations !time|cycle|<time>|rate|<rate>|speed"),
    ("share", "mix|share|proportion !work|total|time|cycle"),
    ("share", "sampling|sampled|inspection|inspected|visit <share>"),
    ("batch", "batch !time|<time>"),
    ("operators", "operators !time|<time>|name|id|skill"),
    ("machines", "machines|parallel !time|cycle|<time>|<rate>|min"),
    ("machines", "count machine|stations|station|unit !time|cycle|<time>|<rate>"),
    ("count", f"{_COUNTS} ={_COUNTS}|station|machine"),
    ("", "demand|required|takt|labor|labour|arrival|sales !time|<time>"),
    ("rate", "<rate>"),
    ("rate", f"rate|throughput|speed ={_WORK}|{_PLANNED}|{_MEASURED}|rate|throughput|speed|production"),
    ("previous", "predecessor|precedence|preceding|previous|prev|before|from !time|<time>|cycle"),
    ("next", "next|successor|link|route|routing|after|feeds|destination|to !time|<time>|cycle|service|due"),
    ("", f"{_NOT_WORK}|takt|<share>|count|batch"),
    ("part_of_cycle", f"{_PART_OF_WORK} time|<time> !cycle"),
    ("shortest", f"min ={_WORK}|min|cycle|time|<time>"),
    ("longest", f"max ={_WORK}|max|cycle|time|<time>"),
    ("likeliest", f"mode ={_WORK}|mode|cycle|time|<time>"),
    ("reading", "reading"),
    ("cycle_time", "cycle|time|<time>|smv|sam"),
    ("cycle_time", "=mean"),
    ("sequence", "sequence|position"),
    ("product", "product|model|part !machine"),
    ("name", f"={_NAMES}|cell|type|work|desc"),
]  # fmt: skip
_PLAIN = (
    "time rate ratio share frequency probability size capacity places slots positions length side to at for"
)
_KNOWN = {
    *re.findall(r"\w+", " ".join(re.sub(r"!\S+", "", rule) for _, rule in _RULES)),
    *f"{_PLAIN} identical installed allowed output out technical pcs piece pallet bottle final".split(),
    *_ASIDE.split("|"),
}
_USUAL_CYCLE = {"cycle", "time", *_MEASURED.split("|"), *_WORK.split("|")}
_QUALIFIERS = {*_PLANNED.split("|"), *_ASIDE.split("|"), *_PART_OF_WORK.split("|"), "max", "min"}
_LONGEST_WORD = 28
_PLURALS = {"machines", "stations", "operators", "spaces", "units"}


def words_of(written: Iterable[str]) -> tuple[str, ...]:
    apart = (piece for word in written for piece in _pieces(word.lower()) or [word])
    return tuple(map(_singular, in_vocabulary(apart)))


@lru_cache(4096)
def _pieces(word: str) -> tuple[str, ...]:
    """Return the known words that one like `jamclearingtime` is made of, or none if it is not."""
    if word in ("to", "of", "p", "clearance") or (
        len(word) > 2 and not extra_words(map(_singular, in_vocabulary([word])))
    ):
        return (word,)
    for cut in range(len(word) - 2, 0, -1) if len(word) <= _LONGEST_WORD else ():
        if len(_pieces(word[:cut])) == 1 and _pieces(word[cut:]):
            return (word[:cut], *_pieces(word[cut:]))
    return ()


def _singular(word: str) -> str:
    return word[:-1] if word.endswith("s") and word[:-1] in _KNOWN and word not in _PLURALS else word


def key_of(words: Sequence[str], unit_kind: str) -> str | None:
    present = {*words, f"<{unit_kind}>"} if unit_kind else set(words)
    fitting = (
        key for key, rule in _RULES if present and all(_fits(group, present) for group in rule.split())
    )
    return next(fitting, None) or None


def _fits(group: str, present: set[str]) -> bool:
    listed = set(group.lstrip("=!").split("|"))
    if group.startswith("="):
        return present <= listed
    return present.isdisjoint(listed) == group.startswith("!")


def extra_words(words: Iterable[str]) -> list[str]:
    return [word for word in words if word not in _KNOWN]


def penalty(key: str | None, words: Sequence[str]) -> int:
    """Return how far a heading is from the usual one: "task time" is a looser word, "ideal" qualifies."""
    if extra_words(words):
        return UNKNOWN_WORDS
    if key == "buffer":
        return QUALIFIED if "max" in words or "mean" in words else 0
    if key in ("max_machines", "shortest", "longest"):
        return 0
    if _QUALIFIERS.intersection(words):
        return QUALIFIED
    if key == "cycle_time" and "cycle" not in words:
        return UNIT_ALONE if set(words) <= {"time", *_MEASURED.split("|")} else LOOSER_WORD
    if key == "repair_time" and {"mttr", "repair"}.isdisjoint(words):
        return LOOSER_WORD
    return 0


def product_named(written: Sequence[str]) -> str:
    """Return what is left of a cycle's heading, as it was typed: `Valve S` of `Cycle time Valve S`."""
    usual = (
        _USUAL_CYCLE | _QUALIFIERS | {"for", "transit", "sd", "cv", "variance", "rate", "throughput", "dev"}
    )
    left = [
        word for word in written if word == "A" or word == written[-1] == "a" or set(words_of([word])) - usual
    ]
    if len(left) > 1 and left[0].lower() in ("product", "model", "variant", "type", "part"):
        left = left[1:]
    return " ".join(left)


def resembled_key(words: Sequence[str], unit_kind: str) -> str | None:
    """Return the key that a heading would have, were its unknown words misspellings."""
    mended = [
        word if word in _KNOWN else next(iter(difflib.get_close_matches(word, _KNOWN, 1, 0.82)), word)
        for word in words
    ]
    key = key_of(mended, unit_kind) if not extra_words(mended) and mended != list(words) else None
    return key if key in USUAL_HEADINGS and key != "name" else None
