"""What is kept of a subject's earlier recording, to set a new one against."""

from dataclasses import dataclass

_LIKE_LENGTH = 1.6


@dataclass(frozen=True)
class Earlier:
    name: str
    values: dict[str, float]  # By measure key.
    duration_s: float
    posture: str = "unknown"
    is_of_pulses: bool = False

    def is_like(self, other: "Earlier") -> bool:
        postures = {self.posture, other.posture} - {"unknown"}
        shorter_s, longer_s = sorted((self.duration_s, other.duration_s))
        is_same_kind = len(postures) < 2 and self.is_of_pulses == other.is_of_pulses
        return is_same_kind and longer_s <= _LIKE_LENGTH * shorter_s
