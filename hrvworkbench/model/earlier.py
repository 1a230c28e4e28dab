"""What is kept of a subject's earlier recording, to set a new one against."""

from dataclasses import dataclass

from hrvworkbench.model.activities import Posture

_LIKE_LENGTH = 1.6


@dataclass(frozen=True)
class Earlier:
    values: dict[str, float]  # By measure key. Empty where it is unusable.
    duration_s: float = 0.0
    posture: Posture | None = Posture.UNKNOWN  # None where it changes.
    timed_by: str = "ecg"  # The key of a `ChannelKind`.

    def is_like(self, other: "Earlier") -> bool:
        postures = {self.posture, other.posture} - {Posture.UNKNOWN}
        shorter_s, longer_s = sorted((self.duration_s, other.duration_s))
        is_same_kind = len(postures) < 2 and self.timed_by == other.timed_by
        return is_same_kind and longer_s <= _LIKE_LENGTH * shorter_s
