"""Chooses among the columns that could give the cycle, and tells which of them are those of products."""

import re
from collections.abc import Collection

from .. import units
from ..words import listed, marked, pattern
from .context import is_unique
from .headings import Column
from .meanings import CYCLES, QUALIFIED, QUALIFIERS, words_of

STANDARD = "Standard"  # the product of a column that names none
_BY_PRODUCT = ("cycle_time", "rate", "deviation", "variation", "variance")
_TOLD, _MEASURED, _PLANNED, _GUESSED, _UNSURE = range(5)


def with_best_cycles(columns: list[Column], mix: Collection[str]) -> list[Column]:
    """Return the columns with their products, and without a meaning where another gives the cycle better."""
    columns = _with_products(columns, mix)
    rivals = [column for column in columns if column.key in (*CYCLES, "longest")]
    best = min((_standing(column) for column in rivals if column.key in CYCLES), default=_UNSURE)
    if best == _TOLD and any(column.product for column in rivals):
        best = _MEASURED  # the user may name only the product that the rules missed
    beaten = [column for column in rivals if _standing(column) > min(best, _GUESSED)]
    if best != _TOLD and any(map(_is_usual, rivals)):  # the user is asked about these
        beaten = [
            one for one in beaten if not (one.extra_words and one.has("cycle") and names_a_product(one))
        ]
    if any(column.key == "shortest" and column not in beaten for column in rivals):
        beaten = [column for column in beaten if column.key not in ("longest", "likeliest")]
    return [column._replace(key=None) if column in beaten else column for column in columns]


def _is_usual(column: Column) -> bool:
    return column.key == "cycle_time" and not (column.product or column.penalty)


def _standing(column: Column) -> int:
    """Return how far a column can be trusted for the cycle: a measurement comes before a standard."""
    facts = {
        "has-product": column.product,
        "automatic-part": column.adds_manual_time,
        "numbered": any(map(str.isdigit, column.words)),
        "qualified": column.penalty == QUALIFIED,
        "in-seconds": units.factor(column.unit, "s") == 1,
        "speed": units.period_of_rate(1, column.unit),
    }
    return int(column.ruling("standings", marked(facts)) or _PLANNED)


def _with_products(columns: list[Column], mix: Collection[str]) -> list[Column]:
    """Return the columns, with the products that the mix names or that several headings make sure."""
    named = {one: with_product(one) for one in columns if one.key in _BY_PRODUCT and not one.is_told}
    spreads = {column.product for column in named.values() if column.key not in CYCLES} - {""}
    cycles = [one for one in named.values() if one.key in CYCLES and one.product]
    cycles = [column for column in cycles if names_a_product(column) or column.product in spreads]
    has_usual = any(map(_is_usual, named.values()))
    if has_usual:
        cycles = [column for column in cycles if column.has("cycle product model")]
    products = [column.product for column in cycles]
    is_marked = has_usual and any(column.has("product model") for column in cycles)
    if not (is_unique(products) and (len(products) > 1 or is_marked)):
        products = []
    products += [*mix, *(column.product for column in columns if column.product)]
    spelt = {product.casefold(): product for product in mix} | {product: product for product in products}
    sure = {
        column: renamed._replace(product=product)
        for column, renamed in named.items()
        if (product := spelt.get(renamed.product) or spelt.get(renamed.product.casefold()))
    }
    if sure and "standard" in spelt and not has_usual:  # "Standard" is a product's name only beside another's
        standard = [one for one in named if one.has("standard") and not named[one].product]
        sure |= {one: one._replace(product=spelt["standard"]) for one in standard}
    return [sure.get(column, column) for column in columns]


def names_a_product(column: Column) -> bool:
    """Return whether a cycle's heading has a code or a size, a name after the cycle, or says "product"."""
    product = column.product or with_product(column).product
    if column.key not in CYCLES or not product or pattern("never-a-product").fullmatch(product):
        return False
    is_proper_name = product[0].isupper() and column.words[0] == "cycle"
    is_code = bool(pattern("surely-a-product").fullmatch(product))
    return is_proper_name or is_code or column.has("product model type")


def with_product(column: Column) -> Column:
    """Return the column with what is left of its heading as its product: `Valve S` of `CT Valve S`."""
    usual = {*listed("{WORK} {MEASURED} {NO_PRODUCT}"), *QUALIFIERS}
    left = [word for word in column.written if word.upper() == "A" or set(words_of([word])) - usual]
    product, size = " ".join(left), re.search(r"[ _(]([SHD])\)?$", column.heading)
    product = pattern("before-a-product").sub("", product)
    if size and size[1].lower() == column.unit and not product:
        return column._replace(product=size[1], unit="", unit_kind="")  # the S of CT_S is no unit
    return column._replace(product=product, unit=column.unit if column.unit_kind else "")
