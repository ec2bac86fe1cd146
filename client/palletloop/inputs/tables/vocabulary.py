"""Brings the many ways to write a heading down to a few words."""

import re
from collections.abc import Iterable

# Each word of the vocabulary, and the other ways to write it. Earlier entries are replaced first.
_SYNONYMS = {
    "mcbf": "(mean )?(cycles|parts) (between|to|before) (failure|breakdown)|mctf|mt[bt]f (in )?cycle",
    "mcbj": "(mean )?(cycles|parts|pieces) between (jam|stop|assist)s?|mcba",
    "mtbf": "mttf|mtbb|(mean )?time (between|to|before) (failure|breakdown|fault|stop)|t ?up|time failure",
    "mttr": "mdt|mmt|mrt|t ?down|time to (restore|recover|fix)",
    "fpy": "(first|1st) (pass|time)( yield| through| quality| right| rate)*|right first time|ft[tqyr]|rft",
    "oee": "overall equipment (effectiveness|efficiency)|teep",
    "sd": "(standard|std|st) ?dev(iation)?|deviation|stddev|stdv|sigma|σ|±",
    "cv": "coeff?(icient)? (of )?var(iation)?|cov|rsd",
    "variance": "var",
    "mode": "most likely|likeliest",
    "cycle time": "ct|zykluszeit|taktzeit|tiempo de ciclo|temps de cycle|tc",
    "changeover": "change ?overs?|set ?ups?|co time|smed|rüstzeit",
    "downtime": "down time|unavailability",
    "uptime": "(?<!pick )(?<!warm )up time",
    "availability": "avail|verfügbarkeit|disponibilidad|disponibilité",
    "stations": "work ?(stations|cent(er|re)s|places)|benches",
    "station": "work ?(station|cent(er|re)|place)|stn|sta|ws|wc|post",
    "machines": "servers|resources|testers|maschinen|máquinas|mcs",
    "machine": "equipment|asset|resource|mach|mc|maschine|server",
    "operation": "op|opn|ops|operations",
    "process": "processing|proc",
    "operators": "operator|workers?|people|persons?|manning|manpower|headcount|staff|crew|fte|heads? count",
    "count": "qty|quantity|cnt|anzahl|(number|no|nr|#) of|^(num|nb|n)(?= )|^(number|no|#)(?= .*s$)",
    "id": "no|nr|number|num|code|#|ref|tag|idx",
    "sequence": "seq|order(?! (id|count))",
    "probability": "prob|chance|likelihood|^p(?= )",
    "failure rate": "λ|lambda",
    "failure": "breakdown|fault",
    "jam": "jamming|jammed|(micro|minor|short) ?stop(page)?",
    "clear": "clearing|unjam|mttc",
    "clear time": "clearance time",
    "scrap": "scrapped|waste|spoilage|yield loss|discard(ed)?|ausschuss",
    "reject": "reject(ed|ion)|defect(ive)?|nok|ng|fallout|non ?conform\\w+|fail(ed)?|bad",
    "rework": "re ?work(ed)?|retest|nacharbeit",
    "transit": "transfer|move|moving|travel|transport(ation)?|convey(ing|ance)|indexing",
    "incl": "including|excl|excluding|with|without|plus",
    "buffer": "queue|storage|accumulat(or|ion)|puffer|max wip|wip (limit|cap|max)",
    "cost": "price|capex|investment",
    "max": "maximum|most|upper|longest|slowest|pessimistic",
    "min": "minimum|lower|shortest|fastest|optimistic",
    "mean": "average|avg|ave|expected",
    "time": "duration|^t(?= )",
    "previous feeds": "(fed|supplied) by",
    "feeds": "feed(s|ing)? (into|to)|feeder (for|of|to)|supplies( to)?|delivers to|goes into|joins( at)?"
    "|used (in|by|at)|consumed (by|at)|(assemble[sd]|fitted|built|mounted|installed) (into|at)",
    "before": "front|input|upstream|infeed|inbound|incoming",
    "after": "downstream|outfeed|outbound|outgoing|behind",
    "batch": "lot|cavit(y|ies)",
    "product": "variant|sku|family",
    "reading": "obs|observation|trial|sample|measurement|lap|rep|replication|^(cycle|time|run)(?= \\d+$)",
    "distribution": "dist|distr",
}
_REPLACEMENTS = [(word, re.compile(rf"(?<!\S)(?:{others})s?(?!\S)")) for word, others in _SYNONYMS.items()]
_MANY = "pieces|pcs|parts|units|items|products|bottles|cans|packs|cases|cartons"
_OUTPUT = f"{_MANY}|cycles|strokes|output|rate|throughput|speed|production|capacity"
_OF_ONE = "machine|station|line|operator|worker|man|labou?r|run|running|operating|working|production|net"
_PERIOD = "seconds?|sec|s|minutes?|min|hours?|hr|h"
# These hold letters that would pass for units, or imply a unit.
_SHORTHAND = {
    r"\bc[/. ]t\b": "CT",
    r"\bc/o\b": "changeover",
    r"\bm/cs\b|# ?m/c\b": "machines",
    r"\bm/c\b": "machine",
    r"\b(machine|station|operator|worker)\(s\)": r"\1s",
    r"\bs\.d\b": "SD",
    r"^(smv|sam)$": "cycle time (min)",
    r"^a ?(?=\(?%\)?$)": "availability ",
    r"\bhourly (?=output|rate|capacity|production)": "per hour ",
    rf"\b({_OUTPUT}) ?(?:/|per )(?:{_OF_ONE})(?: per | ?/ ?|[ -])(?=(?:{_PERIOD})\b)": r"\1 per ",
    rf"(?<=\w)(/(?:{_PERIOD})) ?/ ?(?:{_OF_ONE})\b": r"\1",
    rf"\b({_OUTPUT}) (?:an?|each|every) (?=(?:{_PERIOD})\b)": r"\1 per ",
    rf"\b({_MANY}) (?=(?:minute|min|hour|hr|h)$)": r"\1 per ",
    r" ?/ ?(space|position|slot)\b": r" \1",
    r"(?<=speed )\(?ppm\)?": "(/min)",
    r"\b(mtbf|mttr|mttf)(?=[hms])": r"\1 ",
}
_FILLER = {"of", "the", "in", "per", "each", "by", "on", "a", "an", "is", "present", "current", "μ", "τ"}


def without_shorthand(text: str) -> str:
    for short, full in _SHORTHAND.items():
        text = re.sub(short, full, text, flags=re.IGNORECASE)
    return text


def in_vocabulary(written: Iterable[str]) -> list[str]:
    text = re.sub(r"\b(obs|reading|trial)(?=\d)", r"\1 ", " ".join(written).lower())
    for word, others in _REPLACEMENTS:
        text = others.sub(word, text)
    return [word for word in text.split() if word not in _FILLER]
