"""Jordan and others' Muon. torch's own takes no convolutions, and its 16 bits are slow on a CPU."""

import torch


class Muon(torch.optim.Optimizer):
    """Steps along the momentum with its singular values made equal."""

    def __init__(self, weights, lr: float, weight_decay: float, momentum: float = 0.9) -> None:
        super().__init__(weights, {"lr": lr, "weight_decay": weight_decay, "momentum": momentum})

    @torch.no_grad()
    def step(self) -> None:
        (group,) = self.param_groups
        for weight in group["params"]:
            slope = weight.grad.reshape(len(weight), -1)
            mean = self.state[weight].setdefault("mean", torch.zeros_like(slope))
            mean.lerp_(slope, 1 - group["momentum"])
            change = _orthogonal(slope.lerp(mean, group["momentum"])).view(weight.shape)
            weight.mul_(1 - group["lr"] * group["weight_decay"]).sub_(change, alpha=group["lr"])


def _orthogonal(wide: torch.Tensor) -> torch.Tensor:
    """Nearly, by their Newton-Schulz iteration."""
    wide = wide / (wide.norm() + 1e-12)
    for _ in range(5):
        gram = wide @ wide.T
        wide = 3.4445 * wide + (2.0315 * gram @ gram - 4.775 * gram) @ wide
    return wide
