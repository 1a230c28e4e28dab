"""Which lead of a recording is the main one."""

from weakref import WeakKeyDictionary

from hrvworkbench.ecg import ranked_leads
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.settings import Settings
from hrvworkbench.model.settings.beats import BeatSettings
from hrvworkbench.model.signals import Signal

# By a recording's first lead. It holds numbers, since the leads would keep their own key alive.
_orders: WeakKeyDictionary[Signal, dict[tuple[BeatSettings, int], list[int]]] = WeakKeyDictionary()


def leads_by_clarity(recording: Recording, settings: Settings) -> list[Signal]:
    leads = recording.leads
    if len(leads) < 2 or recording.pulse:
        return list(leads)
    species = BeatSettings(qrs_ms=settings.beats.qrs_ms, refractory_ms=settings.beats.refractory_ms)
    known, key = _orders.setdefault(leads[0], {}), (species, len(leads))
    if key not in known:
        known[key] = [leads.index(lead) for lead in ranked_leads(leads, species)]
    return [leads[number] for number in known[key]]


def with_best_lead(recording: Recording, settings: Settings) -> Recording:
    """The clearest lead for this species, unless the user or a review names one."""
    if recording.options.channel is not None or len(recording.leads) < 2:
        return recording
    kept = recording.review.beats
    name = kept.lead if kept and kept.detection == settings.beats else None
    reviewed = [lead for lead in recording.leads if lead.name == name]
    best = (reviewed or leads_by_clarity(recording, settings))[0]
    return recording if best is recording.ecg else recording.with_lead(best)
