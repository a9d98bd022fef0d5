"""What is wanted of one image, and what has been made of it so far."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, cast

from workbench.model.inspection.inspection import Inspection
from workbench.model.live.open_image import OpenImage, image_key, open_entry
from workbench.model.live.orders import Order, orders
from workbench.model.live.preview import prepare_preview
from workbench.model.live.products import IMAGE, Made, Product


@dataclass(frozen=True, eq=False)
class Delivery:
    key: Hashable
    value: object
    seconds: float = 0
    error: Exception | None = None


class Shelf:
    """A product stays until a newer one arrives, and `is_current` tells whether it still holds."""

    def __init__(self, key: Hashable, opened: OpenImage | None = None) -> None:
        self.key = key
        self.made: dict[Product[Any], Delivery] = {}
        self.wanted: dict[Product[Any], Order[Any]] = {}
        if opened is not None:
            self.made[IMAGE] = Delivery(key, opened)

    @property
    def opened(self) -> OpenImage | None:
        return self.get(IMAGE)

    def get(self, product: Product[Made]) -> Made | None:
        return _latest(self.made, product)

    def is_current(self, product: Product[Any]) -> bool:
        made, order = self.made.get(product), self.wanted.get(product)
        return made is not None and order is not None and made.key == order.key

    @property
    def missing(self) -> list[Order[Any]]:
        """The most urgent first."""
        return [order for order in self.wanted.values() if not self.is_current(order.product)]

    def want(self, inspection: Inspection, max_megapixels: float) -> list[Order[Any]]:
        """Order the image, and once it is there all exact results. Gives those orders."""
        entry, opened = inspection.entry, self.opened
        meanwhile = partial(prepare_preview, recipe=inspection.recipe)
        reading: Callable[[], OpenImage] = partial(open_entry, entry, max_megapixels, meanwhile)
        listed: list[Order[Any]] = [
            Order(IMAGE, image_key(entry), f"Opening {entry.name}", reading)
        ]
        earlier = partial(_latest, self.made)  # not `get`: a cycle would keep the image in memory
        listed += [] if opened is None else orders(opened, inspection, earlier)
        self.wanted = {order.product: order for order in listed}
        return listed

    def keep_only(self, listed: Iterable[Order[Any]], but: Iterable[Product[Any]] = ()) -> None:
        """Want these, in this order, and let go of all that was made for others."""
        self.wanted = {order.product: order for order in listed}
        for product in self.made.keys() - (self.wanted.keys() - set(but)):
            del self.made[product]


def _latest(made: dict[Product[Any], Delivery], product: Product[Made]) -> Made | None:
    delivery = made.get(product)
    return None if delivery is None else cast(Made, delivery.value)
