"""A small U-Net that works at half size and below."""

from itertools import pairwise

import torch
from torch import nn
from torch.nn import functional

from workbench.algorithms.learned.inputs import CHANNELS

_WIDTHS = (16, 32, 48, 64, 64)


def _convolution(before: int, after: int, side: int = 3, stride: int = 1) -> nn.Sequential:
    layer = nn.Conv2d(before, after, side, stride, (side - 1) // 2, bias=False)
    return nn.Sequential(layer, nn.BatchNorm2d(after), nn.ReLU(inplace=True))


class Network(nn.Module):
    """Gives the log-odds of a defect. The four pixels of each half-size cell are four channels."""

    def __init__(self) -> None:
        super().__init__()
        pairs = list(pairwise(_WIDTHS))
        self.first = _convolution(CHANNELS, _WIDTHS[0])
        self.down = nn.ModuleList(
            nn.Sequential(_convolution(a, b, 2, 2), _convolution(b, b)) for a, b in pairs
        )
        self.narrow = nn.ModuleList(nn.Conv2d(b, a, 1) for a, b in reversed(pairs))
        self.up = nn.ModuleList(_convolution(a, a) for a, _ in reversed(pairs))
        self.out = nn.Conv2d(_WIDTHS[0], 4, 1)
        nn.init.constant_(self.out.bias, -3)

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        skipped = [values := self.first(values)]
        for stage in self.down:
            skipped.append(values := stage(values))
        for narrow, stage, skip in zip(self.narrow, self.up, skipped[-2::-1], strict=True):
            values = stage(skip + functional.interpolate(narrow(values), scale_factor=2.0))
        return self.out(values)
