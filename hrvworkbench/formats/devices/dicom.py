"""DICOM waveforms. Of a resting ECG, the rhythm strip is read and not the median beat."""

import io
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from hrvworkbench.formats.channels import signal_recording
from hrvworkbench.formats.limits import check_rate
from hrvworkbench.formats.optional import library, parsing
from hrvworkbench.formats.source import Source
from hrvworkbench.model.errors import InputError
from hrvworkbench.model.provenance import ReadOptions
from hrvworkbench.model.recording import Recording
from hrvworkbench.model.signals import Signal

_KIND = "a DICOM file"


def is_dicom(source: Source) -> bool:
    return source.head[128:132] == b"DICM"


def read_dicom(source: Source, options: ReadOptions) -> Recording:
    pydicom = library("pydicom", source.name, _KIND)
    with parsing(source.name, _KIND), warnings.catch_warnings(action="ignore"):
        dataset = pydicom.dcmread(io.BytesIO(source.content()))
        if not (groups := list(dataset.get("WaveformSequence", []))):
            raise InputError(
                f"{source.name} is {_KIND} with a picture or a report, and no waveform."
            )
        lengths_s = [
            item.NumberOfWaveformSamples / float(item.SamplingFrequency) for item in groups
        ]
        group = groups[index := lengths_s.index(max(lengths_s))]
        check_rate(rate_hz := float(group.SamplingFrequency), source.name)
        table = dataset.waveform_array(index)
        signals = [
            Signal.from_samples(table[:, number], rate_hz, *_name_and_unit(channel))
            for number, channel in enumerate(group.ChannelDefinitionSequence)
        ]
        start = None
        with suppress(ValueError):
            start = datetime.strptime(str(dataset.get("AcquisitionDateTime"))[:14], "%Y%m%d%H%M%S")
        is_ecg = dataset.get("Modality") == "ECG"
    recording = signal_recording(
        source.name, "DICOM", signals, options, lead_count=len(signals) * is_ecg
    )
    return replace(recording, start=start)


def _name_and_unit(channel: Any) -> tuple[str, str]:
    source, units = (
        channel.get(key) for key in ("ChannelSourceSequence", "ChannelSensitivityUnitsSequence")
    )
    name = str(source[0].CodeMeaning if source else channel.get("ChannelLabel", ""))
    return re.sub(r"\s*\(.*", "", name), str(units[0].CodeValue) if units else ""
