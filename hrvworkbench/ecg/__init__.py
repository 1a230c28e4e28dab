"""Beats from an ECG: where they are, what kind they are, and where none can be read.

The constants in these modules have four origins. Durations and bands follow the adult ECG, and
are scaled for other species. Those marked "Fitted" were fitted to half of MIT-BIH, noise records
and animal ECGs. Other limits were chosen with public records in view, which
docs/validation/beats.md names. Sizes of blocks serve speed alone.
"""

from hrvworkbench.ecg.beat_finder import detect_times, find_beats
from hrvworkbench.ecg.leads import ranked_leads
from hrvworkbench.ecg.redetection import redetect
from hrvworkbench.ecg.snapping import snap_to_peak

__all__ = ["detect_times", "find_beats", "ranked_leads", "redetect", "snap_to_peak"]
