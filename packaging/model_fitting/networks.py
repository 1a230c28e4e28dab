"""The PyTorch twin of `hrvworkbench.classify.network`, and how it is fitted."""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from hrvworkbench.classify import network
from hrvworkbench.classify.judging import LABELS
from hrvworkbench.classify.network import Weights
from model_fitting.interval_examples import Examples

_BATCH_BEATS = 5120
_OUTPUT_COUNT = 7
_LEAD_WIDTH = 32


class Twin(nn.Module):
    """Tensors run window, beat, channel."""

    def __init__(self, input_count: int, width: int, lead_input_count: int = 0) -> None:
        super().__init__()
        wide = 3 * width // 2
        sizes = {
            "input": (input_count + (_LEAD_WIDTH if lead_input_count else 0), width),
            **{f"early{n}": (3 * width, width) for n in range(len(network.EARLY_REACH))},
            "pool": (width, wide),
            **{f"context{n}": (3 * wide, wide) for n in range(len(network.CONTEXT_REACH))},
            "spread": (wide, width),
            **{f"late{n}": (3 * width, width) for n in range(len(network.LATE_REACH))},
            "output": (width, _OUTPUT_COUNT),
        }
        if lead_input_count:
            sizes["lead0"], sizes["lead1"] = (lead_input_count, 48), (48, _LEAD_WIDTH)
            sizes["gate"] = _LEAD_WIDTH, 1
        self.layers = nn.ModuleDict({name: nn.Linear(*size) for name, size in sizes.items()})

    def forward(self, inputs: Tensor, leads: Tensor | None = None) -> Tensor:
        layers = self.layers
        if leads is not None:
            inputs = torch.cat([inputs, self._merged(leads)], 2)
        hidden = self._convolved("early", layers["input"](inputs), network.EARLY_REACH)
        pooled = hidden.relu().unflatten(1, (-1, network.POOL_BEATS)).mean(2)
        context = self._convolved("context", layers["pool"](pooled), network.CONTEXT_REACH)
        spread = layers["spread"](functional.dropout(context.relu(), 0.1, self.training))
        hidden = (hidden.unflatten(1, (-1, network.POOL_BEATS)) + spread[:, :, None]).flatten(1, 2)
        return layers["output"](self._convolved("late", hidden, network.LATE_REACH).relu())

    def _merged(self, leads: Tensor) -> Tensor:
        hidden = self.layers["lead1"](self.layers["lead0"](leads).relu()).relu()
        weight = self.layers["gate"](hidden).sigmoid() + 0.01
        return (weight * hidden).sum(1) / weight.sum(1)

    def _convolved(self, stage: str, hidden: Tensor, reaches: tuple[int, ...]) -> Tensor:
        for number, reach in enumerate(reaches):
            layer = self.layers[f"{stage}{number}"]
            kernel = layer.weight.unflatten(1, (1, 3, -1)).permute(0, 3, 1, 2)
            # As an image one pixel high, for which PyTorch has its quickest code.
            image = hidden.relu()[:, None].permute(0, 3, 1, 2)
            result = functional.conv2d(image, kernel, layer.bias, 1, (0, reach), (1, reach))
            hidden = hidden + result.permute(0, 2, 3, 1)[:, 0]
        return hidden

    def exported(self) -> Weights:
        return {
            name: torch.cat([layer.weight, layer.bias[:, None]], 1).detach().numpy().copy()
            for name, layer in self.layers.items()
        }


def train(
    twin: Twin,
    examples: list[Examples],
    left_out: int | None,
    step_count: int,
    seed: int,
    rate: float = 6e-3,
    decay: float = 0.05,
) -> Weights:
    """Fit on everybody outside the fold `left_out`."""
    optimiser = torch.optim.AdamW(twin.parameters(), rate, weight_decay=decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, step_count, pct_start=0.1)
    batches = _batches(examples, left_out, np.random.default_rng(seed))
    for _ in range(step_count):
        inputs, targets, leads = next(batches)
        loss = _loss(twin(inputs, leads), targets)
        optimiser.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(twin.parameters(), 1.0, foreach=True)
        optimiser.step()
        schedule.step()
    return twin.exported()


def _batches(
    examples: list[Examples], left_out: int | None, random: np.random.Generator
) -> Iterator[tuple[Tensor, Tensor, Tensor | None]]:
    usable = [np.flatnonzero(group.folds != left_out) for group in examples]
    sizes = np.array(
        [len(rows) * group.inputs.shape[-1] for rows, group in zip(usable, examples, strict=True)]
    )
    while True:
        number = random.choice(len(examples), p=sizes / sizes.sum())
        group = examples[number]
        chosen = random.choice(usable[number], _BATCH_BEATS // group.inputs.shape[-1])
        leads = None if group.leads is None else _tensor(group.leads[chosen])
        yield _tensor(group.inputs[chosen]), _tensor(group.targets[chosen]), leads


def _tensor(array: np.ndarray) -> Tensor:
    return torch.from_numpy(array).float().transpose(-1, -2)


def _loss(outputs: Tensor, targets: Tensor) -> Tensor:
    weights = targets[..., 4:] * torch.tensor([1.0, 0.3, 0.35, 0.5])
    answers = functional.binary_cross_entropy_with_logits(
        outputs[..., :LABELS], targets[..., :LABELS], weights[..., :LABELS], reduction="sum"
    )
    labels = functional.cross_entropy(
        outputs[..., LABELS:].transpose(1, 2), targets[..., LABELS].long(), reduction="none"
    )
    return (answers + (labels * weights[..., LABELS]).sum()) / labels.numel()
