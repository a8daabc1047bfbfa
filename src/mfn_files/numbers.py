"""Numbers as people type them: 1e6, 0,5, 1 234.5. Faults are `ValueError`s that give the cause."""

import re
import unicodedata

from .text import quoted

_GROUPED = r"[1-9][0-9]{0,2}(?:[%s][0-9]{3})+"
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[0-9]+|{_GROUPED % (other + ' _’' + chr(39))})(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """The value of `text` under each decimal mark, "." or ",", that makes it a number."""
    if not text.isascii():
        # Wide digits and odd spaces become plain ones, but 10² must not become 102.
        text = "".join(
            c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text
        ).replace("−", "-")
    text = text.strip()
    return {
        mark: float(re.sub(rf"[^0-9eE+{mark}-]", "", text).replace(",", ".")) + 0.0
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def is_number(text: str) -> bool:
    return bool(readings(text))


def number(text: str) -> float:
    """A lone number. A point is a decimal point; a comma is one where it can be nothing else."""
    values = readings(text)
    if not values:
        percent = "; give a fraction, not a percentage" if "%" in text else ""
        raise ValueError(f"{quoted(text)} is not a number{percent}")
    if "," in text and len(set(values.values())) > 1:
        raise ValueError(f"{quoted(text)} could be {values['.']:g} or {values[',']:g}; write one")
    return values.get(".", values.get(",", 0.0))


def whole_number(text: str) -> int:
    if re.fullmatch(r"[0-9]{1,40}", text):
        return int(text)
    values = readings(text)
    if "," in text and "." in values:  # 100,000
        value = values["."]
    else:
        value = number(text)
        if values.get(",", value) != value:
            raise ValueError(f"{quoted(text)} could be {value:g} or {values[',']:g}; write one")
    if not value.is_integer():
        raise ValueError(f"{quoted(text)} is not a whole number")
    return int(value)
