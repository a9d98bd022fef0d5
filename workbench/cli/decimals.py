"""Numbers that were typed with a decimal comma."""

import re

from workbench.cli.output import remark
from workbench.errors import WorkbenchError


def decimal(text: str | float) -> float:
    return float(str(text).replace(",", "."))


def spacing_sides(text: str) -> list[float]:
    """A comma parts the row's spacing from the column's, unless it can only be a decimal one."""
    text = text.strip()
    if re.search(r"[x×;]", text):
        parts = re.split(r"[x×;]", text)
    elif re.fullmatch(r"0?,\d+|\d+,0\d*|\d+,\d+, *\d+,\d+", text):
        parts = re.findall(r"(?:^|,)( *\d*,\d+)", text)
    else:
        parts = text.split(",")
        if re.fullmatch(r"\d+,\d+", text):
            remark(
                f"--spacing {text} is read as {parts[0]} mm per row and {parts[1]} mm per column. "
                f"If that is a decimal comma, write {text.replace(',', '.')}."
            )
    try:
        return [decimal(part) for part in parts]
    except ValueError:
        raise WorkbenchError(f"--spacing takes numbers, not '{text}'.") from None
