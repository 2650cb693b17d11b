"""A history's columns, and the words by which headers and names are known."""

import re

from engine.limits import MOST_NAME_LETTERS
from engine.tables.form import Field, Form, Kind, usual_names

_DATE = usual_names(
    "date, order date, demand date, sales date, week start, week starting, week commencing,"
    " week ending, week end, period start, due date, delivery date, ship date, invoice date,"
    " timestamp, datetime, datum, fecha, ds"
)
_PERIOD = usual_names(
    "period, week, iso week, calendar week, work week, week number, week no, year week, wk, ww, kw,"
    " cw, woche, month, year month, monat, quarter, day, period number, periode, time"
)
_PRODUCT = usual_names(
    "product, sku, item, part, part number, part no, material, article, product code, product id,"
    " product name, item code, item number, item id, stock code, device, artikel, produkt, produit,"
    " producto, unique id,"
    " product no, product number, item no, item name, material number, article number, code"
)
_QUANTITY = usual_names(
    "quantity, qty, demand, actual, actuals, order quantity, order qty, quantity ordered, ordered,"
    " units, units sold, lots, wafers, pieces, pcs, volume, sales, sold, shipped, orders, menge,"
    " quantité, cantidad"
)
_FORECAST = usual_names("forecast, fcst, fcast, prognose, prévision, predicted, forecasted")

# No column is required, and each is RAW: what a column holds depends on the table's shape.
HISTORY_FORM = Form(
    "demand history",
    (
        Field("date", "Date", Kind.RAW, _DATE),
        Field("period", "Week, month or period", Kind.RAW, _PERIOD),
        Field(
            "year",
            "Year",
            Kind.RAW,
            usual_names("year, iso year, fiscal year, yr, jahr, année, año"),
        ),
        Field("product", "Product", Kind.RAW, _PRODUCT),
        Field("quantity", "Quantity", Kind.RAW, _QUANTITY),
        Field("forecast", "Your own forecast", Kind.RAW, _FORECAST),
    ),
    others=Kind.RAW,
    sheet_names=("history", "demand history", "demand", "orders", "sales"),
)

_DESCRIPTIVE = re.compile(
    r"(.* )?(price|revenue|margin|discount|currency|eur|usd|gbp)( .*)?|(unit |total )?costs?"
    r"|(sales |purchase )?(order|invoice|line|row|po|so|document|customer|client|store|plant|site)"
    r"( ?(no|nr|number|id|code|name|line|ref))?"
    r"|(net |order |line |sales )?(value|amount)|id|no|nr|index|unnamed 0|unit|uom|unit of measure"
    r"|description|comments?|notes?|remarks?|status|region|country|channel|family|category|group"
    r"|weekday|weekday name|day of week|hour|holiday|promo|promotion|working days"
    r"|kunde|preis|einheit"
)
_SUMS = r"(grand |sub ?)?totals?|sum|summe|gesamt|gesamtergebnis|overall|average|avg|mean|ytd"
_OF = rf"all|products|general|général|result|of all|q[1-4]|(fy ?)?\d{{4}}|{'|'.join(_QUANTITY)}"
_TOTAL = re.compile(rf"({_SUMS})( ({_OF}))*|.* (sub ?)?total|all|all products|all items")
_MARK = r"(?:^|(?<![\s_.:/(\[-])[\s_.:/(\[-]+)(?:{})(?:$|[\s_.:/)\]-]+)"
_FORECAST_MARK = re.compile(_MARK.format("|".join(_FORECAST) + "|forecasts|fc$"), re.IGNORECASE)
_ACTUAL_MARK = re.compile(_MARK.format("actuals?"), re.IGNORECASE)
_RETURN = re.compile(r"returns?|returned|credit|credit note|rma|retoure")


def words(text: str) -> str:
    """Lower case, without punctuation: "OrderNo." gives "order no"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", text)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def is_usual(header: str, key: str) -> bool:
    """Whether a header is a field's usual name outright, but for a unit in brackets."""
    bare = words(re.sub(r"[(\[].*[)\]]", "", header[:MOST_NAME_LETTERS])).replace(" ", "")
    names = next(each.names for each in HISTORY_FORM.fields if each.key == key)
    return any(bare == name.replace(" ", "") for name in names)


def is_descriptive(header: str) -> bool:
    return header == "#" or bool(_DESCRIPTIVE.fullmatch(words(header)))


def is_total(name: str) -> bool:
    return bool(_TOTAL.fullmatch(words(name)))


def is_return(kind: str) -> bool:
    return bool(_RETURN.fullmatch(words(kind)))


def split_forecast(name: str) -> tuple[str, bool]:
    """ "A (forecast)" gives ("A", True), and "A actual" ("A", False)."""
    bare, found = _FORECAST_MARK.subn(" ", name, count=1)
    if not found:
        bare = _ACTUAL_MARK.sub(" ", name, count=1)
    bare = bare.strip()
    if bare != name and re.fullmatch(r"\(?[^()]*\)?", bare):  # as "Forecast (A)" leaves it
        bare = bare.strip("()")
    return (bare, True) if found else (bare or name, False)
