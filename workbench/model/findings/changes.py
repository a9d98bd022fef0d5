"""What another recipe would change in an image's findings, for the operator to see beforehand."""

from collections.abc import Iterator

from workbench.model.findings.findings import Findings
from workbench.model.recipe.differences import differences


def changes(before: Findings, after: Findings) -> Iterator[str]:
    """A line for each change of the recipe, of the count, and of a reviewed indication."""
    for difference in map(str, differences(before.recipe, after.recipe)):
        yield difference[0].upper() + difference[1:]
    if before.tally != after.tally:
        yield "Indications: from {} ({} open) to {} ({} open)".format(*before.tally, *after.tally)
    if before.breaches != after.breaches:
        yield f"Limits exceeded: from {len(before.breaches)} to {len(after.breaches)}"
    old, new = before.indications, after.indications
    rows = {int(new.numbers[row]): row for row in after.reviews}
    lost = {review.number for review in after.lost}
    for number, was in sorted((int(old.numbers[row]), row) for row in before.reviews):
        if (row := rows.get(number)) is None:
            if before.kept[was] or number in lost:
                fate = "no longer marked" if number in lost else "merged with another"
                yield f"No. {number}: {fate}"
            continue
        lengths = f"{old.length[was]:.3g}", f"{new.length[row]:.3g}"
        said = ["length from {} to {} ".format(*lengths) + new.unit] * (lengths[0] != lengths[1])
        if row in after.reopened and was not in before.reopened:
            said.append(f"open again ({after.reopened[row]})")
        if said:
            yield f"No. {number}: {', '.join(said)}"
