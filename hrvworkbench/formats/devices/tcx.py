"""TCX and GPX activities. They hold averaged heart rate, and no single beats."""

from datetime import datetime
from xml.etree.ElementTree import Element

from hrvworkbench.formats.devices.workout import Workout
from hrvworkbench.formats.moments import COMPUTER_ZONE
from hrvworkbench.formats.optional import parsing
from hrvworkbench.formats.source import Source
from hrvworkbench.formats.xml_tree import has_root, read_tree
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import POWER, SPEED

_KIND = "an activity file"
_LOADS = {"Watts": (POWER, 1.0), "power": (POWER, 1.0), "Speed": (SPEED, 3.6)}


def is_tcx(source: Source) -> bool:
    return has_root(source, "TrainingCenterDatabase", "gpx")


def read_tcx(source: Source, options: ReadOptions) -> Recording:
    root, workout, notes = read_tree(source, _KIND), Workout(), []
    with parsing(source.name, _KIND):
        points = [
            (_moment(item), item) for item in root.iter() if item.tag in ("Trackpoint", "trkpt")
        ]
        first = next((moment for moment, _ in points if moment), datetime.min)
        for moment, point in points:
            if moment is None:
                continue
            time_s = (moment - first).total_seconds()
            if bpm := point.findtext("HeartRateBpm/Value") or point.findtext(".//hr"):
                workout.heart_rates.append((time_s, float(bpm)))
            for tag, (kind, factor) in _LOADS.items():
                if value := point.findtext(f".//{tag}"):
                    workout.loads[kind].append((time_s, factor * float(value)))
        starts = (datetime.fromisoformat(lap.attrib["StartTime"]) for lap in root.iter("Lap"))
        workout.lap_ends_s = [(start - first).total_seconds() for start in starts]
        if first.tzinfo is not None and not first.utcoffset():
            first, notes = first.astimezone(), [COMPUTER_ZONE]
    workout.start = first.replace(tzinfo=None) if points else None
    return workout.recording(source.name, "GPX" if root.tag == "gpx" else "TCX", notes=notes)


def _moment(point: Element) -> datetime | None:
    text = point.findtext("Time") or point.findtext("time")
    return datetime.fromisoformat(text.strip()) if text else None
