"""Tell the kind of each channel by its name, and choose the one in which beats are found."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from hrvworkbench.formats.limits import MIN_ECG_RATE_HZ
from hrvworkbench.formats.question import AmbiguousInput, Choice, Preview, ask_channel
from hrvworkbench.formats.wave_shapes import is_pulse_shaped
from hrvworkbench.model.channel_kinds import CHANNEL_KINDS, ECG, PULSE, RESPIRATION, ChannelKind
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.notices import Code, Notice
from hrvworkbench.model.provenance import Reading, ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

_ECG_WORD = re.compile(r"ecg|ekg|экг|екг|心电|心電|ele[ck]tro[ck]ardio|électrocardio")
_LEAD = re.compile(
    r"(lead|ableitung|d[eé]rivation|ml|d)?[ _-]*(i{1,3}|av[rlf]|v[1-9]?r?|v[xyz])"
    r"|mcl[1-6]?|c[mcs][1-6]|mv[1-6]|ml[1-6]|d[1-4]|lead[ _-]*\w{1,3}|(ll|la)[-_](ra|la)"
    r"|v[1-9] ?[-–/] ?v[1-9]|(mod\.? ?|m)v[1-6]|[acm]v[rlf]|[eia]s|ai"
)
_DERIVED = re.compile(
    r"(?<![a-z])(hr|hrv|rr|r-r|ibi|rate|bpm|status|quality|peaks?|resp\w*|edr|time\w*|marker"
    r"|noise|amplitude|imp\w*|off|phase)(?![a-z])"
)
# In order of how directly each shows breathing.
_RESPIRATION = (
    re.compile(r"resp|rsp|breath|atmung|atem|pzt|(?<![a-z])rip(?![a-z])"),
    re.compile(r"thor|chest|abdo|(?<![a-z])(abd|tho)(?![a-z])"),
    re.compile(r"flow|nasal|cannula"),
)
_PRESSURE = re.compile(r"a?bp|art|(finger|arterial|blood).?pressure|finap\w*")
_NOT_A_WAVE = re.compile(r"rate|freq|bpm|rpm|/min|response|event|acc|temp|blood")
_MILLIVOLTS = {"mv": 1.0, "uv": 1e-3, "µv": 1e-3, "μv": 1e-3, "nv": 1e-6, "v": 1e3}
_SPELLED_OUT = (("milli", "m"), ("micro", "u"), ("mikro", "u"), ("volts", "v"), ("volt", "v"))


def is_ecg_name(name: str) -> bool:
    name = name.casefold().strip()
    if _ECG_WORD.search(name):
        return not _DERIVED.search(name)
    return bool(_LEAD.fullmatch(re.sub(r"\s*[(\[].*", "", name)))


def kind_by_name(name: str) -> ChannelKind | None:
    """Of the kinds that `ChannelKind.names` describes."""
    name = name.casefold().strip()
    fitting = (kind for kind in CHANNEL_KINDS if kind.names and re.search(kind.names, name))
    return next(
        (kind for kind in fitting if not (kind.gives_beats and _DERIVED.search(name))), None
    )


def is_pulse_name(name: str) -> bool:
    """Whether it names a wave other than the ECG in which beats can be found."""
    return (kind := kind_by_name(name)) is not None and kind.gives_beats


def respiration_rank(name: str) -> int | None:
    """Lower is better; None for a channel that is no breathing signal."""
    name = name.casefold()
    if _NOT_A_WAVE.search(name) or is_ecg_name(name):
        return None
    return next((rank for rank, words in enumerate(_RESPIRATION) if words.search(name)), None)


def millivolts_per(unit: str) -> float | None:
    unit = unit.strip().lower().replace("мкв", "uv").replace("мв", "mv")
    for word, letter in _SPELLED_OUT:
        unit = unit.replace(word, letter)
    return _MILLIVOLTS.get(unit)


def in_millivolts(signal: Signal) -> Signal:
    factor = millivolts_per(signal.unit)
    if factor is None:
        return signal
    if factor == 1:
        return replace(signal, unit="mV")
    return replace(signal, unit="mV", fetch=lambda start, stop: signal.fetch(start, stop) * factor)


def signal_recording(
    name: str,
    format_name: str,
    signals: Sequence[Signal],
    options: ReadOptions,
    *,
    lead_count: int = 0,
) -> Recording:
    """Sort a file's channels by kind.

    The first `lead_count` signals are known to be leads, whatever their names.
    """
    signals = _named_apart([signal for signal in signals if signal.length])
    if not signals:
        raise InputError(f"{name} holds no samples.")
    # D1 and so on are leads in France and in some Holters, but scalp electrodes where they go on.
    electrodes = ("D1", "D2", "D3", "D4") if _has_scalp_rows(signals) else ()
    leads = [
        signal
        for index, signal in enumerate(signals)
        if (index < lead_count or (is_ecg_name(signal.name) and signal.name not in electrodes))
        and signal.rate_hz >= MIN_ECG_RATE_HZ
    ]
    waves = [signal for signal in signals if is_pulse_name(signal.name) and signal not in leads]
    leads = leads or waves[:1]
    chosen = _chosen(name, signals, leads, options.channel)
    notices: tuple[Notice, ...] = ()
    if chosen is None:
        chosen = leads[0]
        if options.channel is not None:
            notices = (
                Code.CHANNEL_NOT_FOUND.notice(
                    f"There is no channel {options.channel}; {chosen.name} was read."
                ),
            )
    kind = _kind_of_chosen(chosen, options)
    if chosen.rate_hz < kind.least_rate_hz:
        raise InputError(
            f"{chosen.name} in {name} is sampled at {chosen.rate_hz:g} Hz, too slowly for an ECG."
        )
    read = {chosen: chosen.as_kind(kind)}
    if kind is ECG:
        read = {
            signal: in_millivolts(signal)
            for signal in signals
            if signal is chosen or (signal in leads and not is_pulse_name(signal.name))
        }
    rivals = dict.fromkeys(signal.name for signal in (*leads[:1], *waves) if signal not in read)
    understood = _describe(list(read.values()), read[chosen])
    return Recording(
        format=format_name,
        channels=(*read.values(), *_beside([signal for signal in signals if signal not in read])),
        main_channel=list(read).index(chosen),
        others=tuple((name, ReadOptions(name)) for name in rivals),
        understood=f"{understood}; not read: {', '.join(rivals)}" if rivals else understood,
        notices=notices,
        reading=Reading(columns=tuple(signal.name for signal in read)),
    )


def _has_scalp_rows(signals: list[Signal]) -> bool:
    names = {signal.name for signal in signals}
    return "D5" in names or names >= {"D1", "D4"}


def _kind_of_chosen(signal: Signal, options: ReadOptions) -> ChannelKind:
    """The name decides, then the user, then the shape."""
    if (named := kind_by_name(signal.name)) and named.gives_beats:
        return named
    if _PRESSURE.fullmatch(signal.name.casefold()):
        return PULSE
    if is_ecg_name(signal.name) or options.unit == ECG.key:
        return ECG
    return PULSE if options.unit == PULSE.key or is_pulse_shaped(signal) else ECG


def _named_apart(signals: list[Signal]) -> list[Signal]:
    names = [signal.name.strip() or "Channel" for signal in signals]
    counts = Counter(name.casefold() for name in names)
    return [
        replace(signal, name=name if counts[name.casefold()] == 1 else f"{name} ({number})")
        for number, (signal, name) in enumerate(zip(signals, names, strict=True), 1)
    ]


def _chosen(
    name: str, signals: list[Signal], leads: list[Signal], wanted: str | None
) -> Signal | None:
    """The channel that was asked for; None where the first lead will do."""
    if wanted is None:
        if not leads:
            raise _ask(f"No channel of {name} is labelled as an ECG", name, signals)
        return None
    key = wanted.strip().casefold()
    for signal in signals:
        if signal.name.casefold() == key:
            return signal
    # A number may be a table's column, reused for a folder: it never overrules the labels.
    for number, signal in enumerate(signals, 1):
        if key == str(number) and (signal in leads or not leads):
            return signal
    if len(leads) == 1:
        return None
    raise _ask(f"{name} has no ECG channel named {wanted}", name, signals)


def _ask(problem: str, name: str, signals: list[Signal]) -> AmbiguousInput | InputError:
    choices = [
        Choice(signal.name, signal.name) for signal in signals if signal.rate_hz >= MIN_ECG_RATE_HZ
    ]
    if not choices:
        return InputError(f"{name} holds no channel sampled fast enough to be an ECG.")
    rows = tuple((signal.name, f"{signal.rate_hz:g} Hz", signal.unit) for signal in signals)
    preview = Preview(("Channel", "Sampling rate", "Unit"), rows)
    return ask_channel(problem, "Which channel is the ECG, or a pulse wave?", choices, preview)


def _beside(signals: list[Signal]) -> list[Signal]:
    """Those of a known kind, with the breathing signals in order of their directness."""
    ranks = {
        signal: rank for signal in signals if (rank := respiration_rank(signal.name)) is not None
    }
    breathing = [signal.as_kind(RESPIRATION) for signal in sorted(ranks, key=ranks.__getitem__)]
    return breathing + [s.as_kind(kind) for s in signals if (kind := kind_by_name(s.name))]


def _describe(leads: list[Signal], chosen: Signal) -> str:
    names = ", ".join(lead.name for lead in leads)
    unit = f", in {chosen.unit}" if chosen.unit else ""
    kind = chosen.kind.words if chosen.kind is not ECG else "leads" if len(leads) > 1 else "channel"
    return f"{kind} {names}, at {chosen.rate_hz:g} Hz{unit}"
