"""Trains the network on one core, and writes it as ONNX.

python -m training.train FOLDER [--steps N]

It needs torch and onnx. Stopped at any time, the same command goes on from FOLDER's checkpoint.
"""

import argparse
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch.nn import functional

from training.canvas import SIDE
from training.examples import batch
from training.muon import Muon
from training.network import Network
from workbench.algorithms.learned.inputs import CHANNELS

_WARM_UP, _COOLING = 50, 0.6
"""The rate rises for so many steps, and falls to nothing over this last share of them."""
_STEPS_PER_CHECKPOINT = 100


def loss_of(network: Network, examples: tuple[np.ndarray, ...]) -> torch.Tensor:
    """Cross-entropy, and Dice so that a square with little in it counts beside a full one."""
    inputs, truth, weights = (torch.from_numpy(one).float() for one in examples)
    outputs = network(inputs.contiguous(memory_format=torch.channels_last))
    odds = functional.pixel_shuffle(outputs, 2)[:, 0]
    chances = odds.sigmoid() * weights
    shared, total = (chances * truth).sum((1, 2)), (chances + truth * weights).sum((1, 2))
    dice = (2 * shared + 100) / (total + 100)
    return 6 * functional.binary_cross_entropy_with_logits(odds, truth, weights) + 1 - dice.mean()


def optimisers_of(network: Network) -> list[torch.optim.Optimizer]:
    inner = [one for one in network.parameters() if one.ndim == 4 and one is not network.out.weight]
    rest = [one for one in network.parameters() if all(one is not other for other in inner)]
    return [Muon(inner, 0.015, 0.02), torch.optim.AdamW(rest, 0.006, weight_decay=0)]


def export(network: Network, path: Path) -> None:
    free = {"image": {2: "height", 3: "width"}}
    blank = torch.zeros(1, CHANNELS, SIDE // 2, SIDE // 2)
    torch.onnx.export(
        network.eval(), blank, path, input_names=["image"], dynamic_axes=free, dynamo=False
    )
    network.train()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=15000)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    torch.manual_seed(given.seed)
    network = Network().to(memory_format=torch.channels_last)
    optimisers = optimisers_of(network)
    given.folder.mkdir(parents=True, exist_ok=True)
    checkpoint, done, losses = given.folder / "checkpoint.pt", 0, []
    if checkpoint.exists():
        done, *states = torch.load(checkpoint)
        for one, state in zip([network, *optimisers], states, strict=True):
            one.load_state_dict(state)
    for step in range(done + 1, given.steps + 1):
        share = min(step / _WARM_UP, 1, (1 - step / given.steps) / _COOLING + 0.01)
        network.zero_grad()
        (loss := loss_of(network, batch(given.seed, step))).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = optimiser.defaults["lr"] * share
            optimiser.step()
        losses.append(loss.item())
        if step % _STEPS_PER_CHECKPOINT == 0:
            states = [one.state_dict() for one in (network, *optimisers)]
            torch.save([step, *states], given.folder / "new.pt")
            (given.folder / "new.pt").replace(checkpoint)
            export(network, given.folder / "network.onnx")
            recent = np.mean(losses[-_STEPS_PER_CHECKPOINT:])
            print(f"step {step}, loss {recent:.3f}, {time.process_time():.0f} s", flush=True)


if __name__ == "__main__":
    main()
