"""The kinds of sampled signal. What differs between kinds is said here, once."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class ChannelKind:
    key: str  # The name of its constant below, in lower case.
    label: str  # On axes and tabs.
    words: str  # In sentences.
    # Found in the lower-case names of its channels. The ECG and breathing have their own rules.
    names: str = ""
    # The rest is for kinds in which beats are found.
    variability: str = ""  # What its results are called.
    least_rate_hz: int = 0

    @property
    def gives_beats(self) -> bool:
        return bool(self.variability)

    def __reduce__(self) -> str:
        return self.key.upper()


ECG = ChannelKind("ecg", "ECG", "ECG", variability="Heart rate variability", least_rate_hz=20)
PULSE = ChannelKind(
    "pulse",
    "Pulse",
    "pulse wave",
    names=r"ppg|pleth|bvp|photopleth|pulse.?wave|pulswelle|blood.?volume",
    variability="Pulse rate variability",
    least_rate_hz=10,
)
RESPIRATION = ChannelKind("respiration", "Respiration", "respiration channel")
TRIGGER = ChannelKind(
    "trigger",
    "Trigger",
    "trigger channel",
    names=r"^(trig(ger)?s?|stim(ulus)?|markers?|events?|ttl|sti ?\d*|digital.*)[ _]?\d*$",
)
CHANNEL_KINDS = (ECG, PULSE, RESPIRATION, TRIGGER)
