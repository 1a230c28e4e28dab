"""Small files of every format, written from known signals after each format's description."""

import io
import json
import struct
import zipfile
import zlib
from datetime import datetime, timedelta

import numpy as np

from hrvworkbench.model.beats import chain_intervals
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_ecg

START = datetime(2024, 3, 17, 9, 30, 15)
INTERVALS_MS = np.round(resting_intervals(120, mean_ms=950, seed=3)).astype(int)
ENDS_S = np.cumsum(INTERVALS_MS) / 1000
RATE_HZ = 250
ECG_UV = np.round(
    1000 * simulate_ecg(chain_intervals(INTERVALS_MS[:14].astype(float), 0.4)[0], RATE_HZ)
).astype(int)[: 12 * RATE_HZ]
ECG_MV = ECG_UV / 1000


def lines(*rows):
    return "".join(f"{row}\n" for row in rows).encode()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def workbook(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def stamp(time_s, pattern="%Y-%m-%dT%H:%M:%S.%f", start=START):
    return (start + timedelta(seconds=float(time_s))).strftime(pattern)[:-3]


def hrm(values=INTERVALS_MS, interval=238, length="00:02:00.0", laps=("00:00:50.0",)):
    lap_rows = [row for lap in laps for row in (f"{lap}\t70\t60\t70\t80", *["0\t0\t0\t0\t0"] * 4)]
    return lines(
        *("[Params]", "Version=106", "Date=20240317", "StartTime=09:30:15.0"),
        *(f"Length={length}", f"Interval={interval}", "", "[IntTimes]", *lap_rows, ""),
        *("[Trip]", "812", "790", "", "[HRData]", *values),
    )


def sdf():
    return lines(
        "[HEADER]",
        "NOTES=",
        "STARTTIME=17.03.2024 09:30.15",
        "[POINTS]",
        "[CUSTOM1]",
        *INTERVALS_MS,
    )


def lettered(letters=None):
    rows = [f"{(letters or {}).get(index, 'Q')}{ms}" for index, ms in enumerate(INTERVALS_MS)]
    return lines("Study code=A1", "Start time=09:30", "First beat=09:30", "End header", *rows)


def empatica(kept=slice(None)):
    rows = [f"{20 + t:.6f},{ms / 1000:.6f}" for t, ms in zip(ENDS_S, INTERVALS_MS, strict=True)]
    return lines(f"{START.timestamp():.6f}, IBI", *np.array(rows)[kept])


def suunto_xml(*, old=False, intervals=INTERVALS_MS):
    numbers = " ".join(map(str, intervals))
    samples = "".join(
        f"<Sample><HR>1.25</HR><Time>{t}</Time></Sample>\n" for t in range(0, 120, 10)
    )
    samples += "<Sample><Time>50</Time><Events><Lap><Type>Manual</Type></Lap></Events></Sample>"
    header = (
        f"<Duration>120</Duration><HR><Avg>1.2</Avg></HR><DateTime>{START.isoformat()}</DateTime>"
    )
    if old:
        body = f"<header>{header}</header>\n<samples>{samples}</samples>\n<IBI>{numbers}</IBI>"
    else:
        body = (
            f'<sml xmlns="http://www.suunto.com/schemas/sml"><DeviceLog><Header>{header}</Header>\n'
            f"<Samples>{samples}</Samples>\n<R-R><Data>{numbers}</Data></R-R></DeviceLog></sml>"
        )
    return lines('<?xml version="1.0" encoding="utf-8"?>', body)


def suunto_json():
    samples = [{"TimeISO8601": f"{stamp(50)}+02:00", "Events": [{"Lap": {"Type": "Manual"}}]}]
    log = {
        "Header": {"DateTime": f"{stamp(0)}+02:00"},
        "R-R": {"Data": INTERVALS_MS.tolist()},
        "Samples": samples,
    }
    return json.dumps({"DeviceLog": log}, indent=1).encode()


def watch_ecg(mark=",", labels=("Recorded Date", "Sample Rate", "hertz", "Unit")):
    date, rate, hertz, unit = labels
    return lines(
        *("Name,Example", "Date of Birth,01.01.1970", f"{date},{START} +0100", 'Device,"Watch4,2"'),
        *(f"{rate},511{mark}68 {hertz}", "", "", "Lead,Lead I", f"{unit},µV", ""),
        *(f"{value + 0.025:.3f}".replace(".", mark) for value in ECG_UV),
    )


BITALINO_COUNTS = np.round((ECG_MV / 3 + 0.5) * 1024).astype(int)


def opensignals(kept=slice(None)):
    device = {
        "device": "bitalino_rev",
        "sensor": ["RESPBIT", "ECGBIT"],
        "column": ["nSeq", "I1", "A1", "A2"],
        "resolution": [4, 1, 10, 10],
        "sampling rate": RATE_HZ,
        "date": "2024-3-17",
        "time": "9:30:15.0",
    }
    rows = np.array([f"{n % 16}\t0\t500\t{count}\t" for n, count in enumerate(BITALINO_COUNTS)])
    header = f"# {json.dumps({'00:01': device})}"
    return lines("# OpenSignals Text File Format", header, "# EndOfHeader", *rows[kept])


def labchart(mark="."):
    """Two blocks of 6 s that begin 10 s apart, with a comment 1 s into the second."""
    rows = []
    for block, samples in enumerate(np.split(ECG_MV, 2)):
        days = (START - datetime(1899, 12, 30) + timedelta(seconds=10 * block)) / timedelta(days=1)
        rows += [
            *("Interval=\t0.004 s", f"ExcelDateTime=\t{days:.16e}\t17/03/2024 09:30:15"),
            *("TimeFormat=\tStartOfBlock", "DateFormat=\t", "ChannelTitle=\tResp belt\tECG"),
            "Range=\t10.000 V\t2.000 mV",
        ]
        for row, value in enumerate(samples):
            comment = "\t#* Stand up " if block and row == RATE_HZ else ""
            rows.append(f"{row / RATE_HZ:g}\t0.5\t{value:.3f}{comment}")
    return lines(*rows).replace(b".", mark.encode())


_FIT_EPOCH = datetime(1989, 12, 31)


def definition(local, number, *fields):
    head = struct.pack("<BBBHB", 0x40 | local, 0, 0, number, len(fields))
    return head + b"".join(bytes(field) for field in fields)


def fit(lost=range(0), *, with_hrv=True):
    """A record each second, the intervals that ended since the last one, and two laps, at UTC+1."""
    first = int((START - _FIT_EPOCH).total_seconds()) - 3600
    body = definition(0, 20, (253, 4, 0x86), (3, 1, 2)) + definition(1, 78, (0, 10, 0x84))
    body += definition(2, 19, (253, 4, 0x86)) + definition(3, 34, (253, 4, 0x86), (5, 4, 0x86))
    last = int(ENDS_S[-1]) + 1
    for second in range(last + 1):
        due = np.flatnonzero((second - 1 < ENDS_S) & (second >= ENDS_S))
        values = [INTERVALS_MS[index] for index in due if index not in lost]
        if with_hrv:
            body += struct.pack("<B5H", 1, *values, *[0xFFFF] * (5 - len(values)))
        body += struct.pack("<BIB", 0, first + second, 63)
        if second in (50, last):
            body += struct.pack("<BI", 2, first + second)
    body += struct.pack("<BII", 3, first + last, first + last + 3600)
    return sealed_fit(body)


def sealed_fit(body):
    data = struct.pack("<BBHI4s", 12, 16, 100, len(body), b".FIT") + body
    crc = 0
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return data + struct.pack("<H", crc)


def edf(onsets_s=tuple(range(12)), variant="EDF+D", records=None, duration_s=1):
    """Records of 1 s: an ECG in µV, breathing at 10 Hz, and an annotation in the last record."""

    def fields(width, *values):
        return b"".join(str(value).ljust(width).encode() for value in values)

    data = (
        fields(8, 0) + fields(80, "X X X X", "Startdate 17-MAR-2024 X X X")
        + fields(8, "17.03.24", "09.30.15", 1024) + fields(44, variant)
        + fields(8, records or len(onsets_s), 1) + fields(4, 3)
        + fields(16, "ECG II", "Resp chest", "EDF Annotations") + fields(80, "", "", "")
        + fields(8, "uV", "", "") + fields(8, *([-32768] * 3 + [32767] * 3) * 2)
        + fields(80, "", "", "") + fields(8, RATE_HZ, 10, 20) + fields(32, "", "", "")
    )  # fmt: skip
    for index, onset_s in enumerate(onsets_s):
        notes = f"+{onset_s}\x14\x14\0"
        if index == len(onsets_s) - 1:
            notes += f"+{onset_s + 0.5}\x15{duration_s}\x14Stand up\x14\0"
        samples = np.r_[ECG_UV[index * RATE_HZ : (index + 1) * RATE_HZ], [index] * 10]
        data += samples.astype("<i2").tobytes() + notes.encode().ljust(40, b"\0")
    return data


def _ishne_header(mark, samples):
    header = bytearray(522)
    header[:8] = mark
    struct.pack_into("<4i", header, 10, 6, samples, 522, 528)
    struct.pack_into("<3h", header, 138, START.day, START.month, START.year)
    struct.pack_into("<3h", header, 150, START.hour, START.minute, START.second)
    struct.pack_into("<3h", header, 156, 2, 6, 15)
    struct.pack_into("<2h", header, 206, 1000, 500)
    struct.pack_into("<h", header, 272, RATE_HZ)
    return bytes(header) + b"remark"


def ishne(stated_samples=None):
    """Lead II is the ECG; V5 holds the same counts at half the resolution."""
    samples = np.repeat(ECG_UV, 2).astype("<i2").tobytes()
    return _ishne_header(b"ISHNE1.0", stated_samples or len(ECG_UV)) + samples


def ishne_annotations(entries=((b"N", 0), (b"N", 200), (b"V", 150), (b"S", 250), (b"N", 200))):
    body = b"".join(struct.pack("<cxH", label, step) for label, step in entries)
    return _ishne_header(b"ANN  1.0", 0) + struct.pack("<i", 100) + body


def acq(*, compressed=False):
    """AcqKnowledge 3 (revision 45): an ECG at the full rate, and breathing at a quarter of it."""
    channels = [("EKG - ERS100C", "mV", 1, ECG_UV[:-1]), ("RSP", "Volts", 4, np.arange(750))]
    graph = bytearray(13104)
    struct.pack_into("<hiih", graph, 0, 0, 45, len(graph), len(channels))
    struct.pack_into("<d", graph, 16, 1000 / RATE_HZ)
    struct.pack_into("<i", graph, 1936, compressed)
    data = bytes(graph)
    for number, (name, unit, divider, values) in enumerate(channels):
        header = bytearray(262)
        struct.pack_into("<ih40s", header, 0, len(header), number, name.encode())
        struct.pack_into("<20sidd", header, 68, unit.encode(), len(values), 0.001, 0)
        struct.pack_into("<h", header, 108, number)
        struct.pack_into("<h", header, 250, divider)
        data += header
    data += struct.pack("<hh", 4, 0) + struct.pack("<hh", 2, 2) * len(channels)
    if not compressed:
        for tick in range(len(ECG_UV)):
            for _, _, divider, values in channels:
                if tick % divider == 0 and tick // divider < len(values):
                    data += struct.pack("<h", values[tick // divider])
    text = b"Stand up\0"
    data += struct.pack("<ii", 12 + len(text), 1)
    data += struct.pack("<ihhhh", 500, 0, 0, 0, len(text) - 1) + text
    data += bytes.fromhex("44332211") + struct.pack("<hi", 0, 80) + bytes(80)  # The journal.
    return data + _acq_compressed(channels) if compressed else data


def _acq_compressed(channels):
    data = bytes(38)
    for _, _, _, values in channels:
        packed = zlib.compress(values.astype("<i2").tobytes())
        data += bytes(44) + struct.pack("<4i", 0, 0, 2 * len(values), len(packed)) + packed
    return data


def mat(**variables):
    from scipy.io import savemat

    stream = io.BytesIO()
    savemat(stream, variables)
    # The header's text holds the time of writing, which would make every run differ.
    return b"MATLAB 5.0 MAT-file".ljust(116) + stream.getvalue()[116:]


def wfdb_header(signal_format=16, frames=None):
    return lines(
        f"record 1 {RATE_HZ} {frames or len(ECG_UV)} 09:30:15 17/03/2024",
        f"record.dat {signal_format} 1000(0)/mV 16 0 0 0 0 MLII",
    )


def wfdb_annotations():
    steps = np.round(INTERVALS_MS[:12] * RATE_HZ / 1000).astype(int)
    note = b"## time resolution: 250\0"
    head = struct.pack("<2H", 22 << 10, 63 << 10 | len(note) - 1) + note
    return head + (1 << 10 | steps).astype("<u2").tobytes() + bytes(2)


def interval_table():
    rows = (f"{t:.3f},{ms}" for t, ms in zip(ENDS_S, INTERVALS_MS, strict=True))
    return lines("Time (s),RR (ms)", *rows)


def ecg_table():
    return lines("time,ECG (mV)", *(f"{n / RATE_HZ:.3f},{mv}" for n, mv in enumerate(ECG_MV)))


def stamped_table():
    rows = (f"{stamp(t)};{ms}" for t, ms in zip(ENDS_S, INTERVALS_MS, strict=True))
    return lines("Phone timestamp;RR-interval [ms]", *rows)


def beat_table():
    return lines("time_s,label", "0.000,normal", *(f"{t:.3f},normal" for t in ENDS_S))


# A writer of one valid file for each reader, by the file's name.
EXAMPLES = {
    "intervals.txt": lambda: lines(*INTERVALS_MS),
    "intervals.csv": interval_table,
    "stamped.txt": stamped_table,
    "beats.csv": beat_table,
    "ecg.csv": ecg_table,
    "book.xlsx": lambda: workbook({"RR": [["RR"], *INTERVALS_MS[:, None].tolist()]}),
    "polar.hrm": hrm,
    "firstbeat.sdf": sdf,
    "holter.txt": lettered,
    "IBI.csv": empatica,
    "session.zip": lambda: zipped({"IBI.csv": empatica()}),
    "move.sml": suunto_xml,
    "log.xml": lambda: suunto_xml(old=True),
    "move.json": suunto_json,
    "watch.csv": watch_ecg,
    "opensignals.txt": opensignals,
    "labchart.txt": labchart,
    "run.fit": fit,
    "night.edf": lambda: edf((0, 1, 2, 7, 8, 9)),
    "holter.ecg": ishne,
    "labels.ann": ishne_annotations,
    "lab.acq": acq,
    "packed.acq": lambda: acq(compressed=True),
    "signal.mat": lambda: mat(signal=ECG_MV[:600], header={"freq": RATE_HZ, "desc": "II"}),
    "record.hea": wfdb_header,
    "beats.atr": wfdb_annotations,
}
