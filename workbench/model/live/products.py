"""The names of all that the window shows of an image, each with the type of what it stands for."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Generic, Self, TypeVar

from workbench.algorithms.histogram.counts import Histogram
from workbench.model.findings.findings import Findings, Survey
from workbench.model.findings.scores import Scores, Split
from workbench.model.live.gallery import Gallery, Trial
from workbench.model.live.inspected_area import InspectedArea
from workbench.model.live.mask_view import MaskView, Workings
from workbench.model.live.open_image import OpenImage, Picture
from workbench.model.live.pyramid import ExtremePyramid, MaskPyramid
from workbench.model.live.region_view import RegionView
from workbench.model.recipe.markers import OwnCuts

Made = TypeVar("Made")


@dataclass(frozen=True)
class Product(Generic[Made]):
    kind: str
    """What `LiveResults.changed` emits when it arrives."""
    owner: Hashable = None

    def of(self, owner: Hashable) -> Self:
        """The one of this kind for a variant's id, or for a method's in the gallery."""
        return type(self)(self.kind, owner)


@dataclass(frozen=True, eq=False)
class Distribution:
    histogram: Histogram
    """In the plane's units."""
    unit: float
    whole_numbers: bool
    left_out: int
    measure: str
    """What the axis shows, if not grey levels."""


IMAGE = Product[OpenImage]("image")
DISTRIBUTION = Product[Distribution]("distribution")
AREA = Product[InspectedArea | None]("area")
REGION = Product[RegionView]("region")
OWN_CUTS = Product[dict[int, OwnCuts]]("thresholds")
"""Of each variant that shares the active one's histogram."""
MASK = Product[MaskView]("mask")
PREVIEW = Product[MaskView]("preview")
EDITED = Product[MaskView]("edited")
ENHANCED = Product[Picture]("enhanced")
ENHANCED_PREVIEW = Product[Picture]("enhanced preview")
WORKINGS = Product[Workings]("workings")
EXTREMES = Product[ExtremePyramid]("extremes")
REFERENCE = Product[MaskPyramid]("reference")
SPLIT = Product[Split]("split")
SURVEY = Product[Survey]("survey")
FINDINGS = Product[Findings | None]("findings")
SCORES = Product[Scores]("scores")
TRIAL = Product[Trial]("trial")
ROUGH_TRIAL = Product[Trial]("rough trial")
GALLERY = Product[Gallery]("gallery")
FIRST_GALLERY = GALLERY.of("of the quick trials")
