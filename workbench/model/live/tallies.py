"""How many indications each listed image has, and how many of them are open."""

from collections.abc import Callable, Hashable
from functools import partial

from workbench.errors import WorkbenchError
from workbench.model.findings.findings import Tally, find
from workbench.model.inspection.inspection import Inspection
from workbench.model.live.jobs import Job, Jobs
from workbench.model.live.open_image import image_key, read_entry
from workbench.model.recipe.pipeline import Pipeline

_MOST_KEPT = 5000


class Tallies:
    """Kept by all that they were counted from, so that none is ever out of date."""

    def __init__(self, jobs: Jobs, max_megapixels: float, arrived: Callable[[], object]) -> None:
        self._jobs, self._max_megapixels, self._arrived = jobs, max_megapixels, arrived
        self._known: dict[Hashable, Tally | None] = {}

    def note(self, inspection: Inspection, tally: Tally | None) -> None:
        if len(self._known) > _MOST_KEPT:
            del self._known[next(iter(self._known))]
        self._known[_inputs(inspection)] = tally
        self._arrived()

    def of(self, inspection: Inspection, index: int) -> Tally | None:
        """None until it is known. A judged image that has not been shown is counted meanwhile."""
        shown = inspection.showing(index)
        inputs = _inputs(shown)
        if inputs not in self._known and index != inspection.current and shown.entry.markup.judged:
            self._known[inputs] = None
            self._jobs.submit("trials", partial(self._count, shown))
        return self._known.get(inputs)

    def _count(self, inspection: Inspection, job: Job) -> None:
        try:
            pipeline = Pipeline(read_entry(inspection.entry, self._max_megapixels)[0])
            tally = find(pipeline, inspection.recipe, inspection.entry.markup).tally
        except WorkbenchError:  # opening the image will say why
            return
        job.send(self.note, inspection, tally)


def _inputs(inspection: Inspection) -> Hashable:
    return image_key(inspection.entry), inspection.findings_inputs
