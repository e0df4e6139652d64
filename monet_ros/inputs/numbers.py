"""Numbers, however they are spelt."""

import math
import re
import unicodedata
from decimal import Decimal, InvalidOperation
from numbers import Integral
from typing import Any

_MINUS_SIGNS = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_GROUPED_DIGITS = re.compile(r"[1-9]\d{0,2}([, ']\d{3})+")


def tidy(text: str) -> str:
    """Without the typography: odd spaces, wide digits and the many minus signs."""
    if text.isascii():
        return text.strip()
    visible = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return unicodedata.normalize("NFKC", visible.replace("²", "^2")).translate(_MINUS_SIGNS).strip()


def parse_count(value: object) -> int:
    """A whole number from 1000000, 1e6, 1_000_000 or 1,000,000, as text or as a number."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    text = tidy(str(value))
    if _GROUPED_DIGITS.fullmatch(text):
        text = re.sub(r"\D", "", text)
    try:
        number = Decimal(text)
        if math.isfinite(number) and number == number.to_integral_value():
            return int(number)
    except (InvalidOperation, ValueError):
        pass
    raise ValueError("give a whole number, such as 1000 or 1e6")


def parse_real(value: object) -> float:
    """A finite number. A decimal comma is taken where it cannot be a thousands separator."""
    text = tidy(str(value))
    if not _GROUPED_DIGITS.fullmatch(text.lstrip("+-")):
        text = text.replace(",", ".")
    try:
        number = float(text)
    except ValueError:
        raise ValueError("give a number, such as 0.25") from None
    if not math.isfinite(number):
        raise ValueError("give a finite number")
    return number


def typed(value: Any) -> Any:
    """A config's scalars come as text, and no schema knows the types of these."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [typed(item) for item in value]
    if not isinstance(value, str):
        return value
    for parse in (int, float):
        try:
            return parse(value)
        except ValueError:
            continue
    return {"true": True, "false": False}.get(value.lower(), value)
