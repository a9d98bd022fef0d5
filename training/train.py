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
from training.exposure import KINDS, radiograph
from training.network import Network
from workbench.algorithms.detector.noise import grain_noise
from workbench.algorithms.detector.resampling import resize
from workbench.algorithms.learned.inputs import network_inputs

_BATCH = ("weld",) * 5 + ("casting",) * 3
_RATE, _WARM_UP = 4e-3, 50
_STEPS_PER_CHECKPOINT = 100


def example(random: np.random.Generator, kind: str) -> tuple[np.ndarray, np.ndarray]:
    image, mask = radiograph(random, kind)
    misjudged = np.float32(np.exp(random.normal(0, 0.15)))
    return network_inputs(image, resize(grain_noise(image), image.shape) * misjudged), mask


def loss_of(network: Network, seed: int, step: int) -> torch.Tensor:
    """Cross-entropy, and Dice so that small and thin defects count beside large ones."""
    random = np.random.default_rng([seed, step])
    inputs, masks = map(np.stack, zip(*(example(random, kind) for kind in _BATCH), strict=True))
    outputs = network(torch.from_numpy(inputs).contiguous(memory_format=torch.channels_last))
    odds = functional.pixel_shuffle(outputs, 2)[range(len(_BATCH)), list(map(KINDS.index, _BATCH))]
    truth, chances = torch.from_numpy(masks).float(), odds.sigmoid()
    shared, total = (chances * truth).sum((1, 2)), (chances + truth).sum((1, 2))
    dice = (2 * shared + 60) / (total + 60)
    return 6 * functional.binary_cross_entropy_with_logits(odds, truth) + 1 - dice.mean()


def export(network: Network, path: Path) -> None:
    free = {"image": {2: "height", 3: "width"}}
    blank = torch.zeros(1, 3, SIDE, SIDE)
    torch.onnx.export(
        network.eval(), blank, path, input_names=["image"], dynamic_axes=free, dynamo=False
    )
    network.train()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=2800)
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    torch.set_num_threads(1)
    cv2.setNumThreads(1)
    torch.manual_seed(given.seed)
    network = Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.AdamW(network.parameters(), _RATE, weight_decay=0.02)
    given.folder.mkdir(parents=True, exist_ok=True)
    checkpoint, done = given.folder / "checkpoint.pt", 0
    if checkpoint.exists():
        state = torch.load(checkpoint)
        network.load_state_dict(state["network"])
        optimiser.load_state_dict(state["optimiser"])
        done = state["done"]
    losses = []
    for step in range(done + 1, given.steps + 1):
        share = min(step / _WARM_UP, 1, 2.5 * (1 - step / given.steps) + 0.01)
        optimiser.param_groups[0]["lr"] = _RATE * share
        optimiser.zero_grad()
        (loss := loss_of(network, given.seed, step)).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 1)
        optimiser.step()
        losses.append(loss.item())
        if step % _STEPS_PER_CHECKPOINT == 0:
            state = {"network": network.state_dict(), "optimiser": optimiser.state_dict()}
            torch.save(state | {"done": step}, given.folder / "new.pt")
            (given.folder / "new.pt").replace(checkpoint)
            export(network, given.folder / "network.onnx")
            recent = np.mean(losses[-_STEPS_PER_CHECKPOINT:])
            print(f"step {step}, loss {recent:.3f}, {time.process_time():.0f} s", flush=True)


if __name__ == "__main__":
    main()
