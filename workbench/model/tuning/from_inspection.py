"""What an inspection offers to tune by: its references and its painted examples."""

from dataclasses import replace

from workbench.model.inspection.inspection import Inspection
from workbench.model.live.open_image import OpenImage, image_key, read_entry
from workbench.model.recipe.pipeline import Pipeline
from workbench.model.tuning import LabelledImage, labelled_by_strokes
from workbench.model.tuning.learning import Lesson


def has_examples(inspection: Inspection) -> bool:
    markups = (markup for entry in inspection.entries for _, markup in entry.markups)
    return bool(inspection.entry.sample) or any(one.reference or one.examples for one in markups)


def gather_labelled(
    inspection: Inspection, opened: OpenImage, max_megapixels: float
) -> list[LabelledImage]:
    """One for each frame that has strokes, or else a reference. A sample falls back on its own."""
    examples = []
    for listed in inspection.entries:
        for frame, markup in listed.markups:
            if not (markup.examples or markup.reference):
                continue
            entry = replace(listed, frame=frame)
            is_open = image_key(entry) == opened.key
            image = opened.image if is_open else read_entry(entry, max_megapixels)[0]
            if markup.examples:
                examples.append(labelled_by_strokes(image, markup.examples))
            elif markup.reference is not None:
                examples.append(LabelledImage(image, markup.reference.unpack(), None))
    if not examples and opened.true_mask is not None:
        examples.append(LabelledImage(opened.image, opened.true_mask.unpack(), None))
    return examples


def gather_lessons(
    inspection: Inspection, opened: OpenImage, max_megapixels: float
) -> list[Lesson]:
    """One for each frame of which the operator has said anything. For the pipeline's thread."""
    lessons = []
    for index, listed in enumerate(inspection.entries):
        for frame, markup in listed.markups:
            if markup.examples or markup.reference or markup.strokes or markup.reviews:
                shown = inspection.showing(index, frame)
                is_open = image_key(shown.entry) == opened.key
                pipeline = (
                    opened.pipeline
                    if is_open
                    else Pipeline(read_entry(shown.entry, max_megapixels)[0])
                )
                recipe = replace(inspection.recipe, regions=shown.recipe.regions)
                lessons.append(Lesson.of(pipeline, recipe, markup))
    return lessons
