"""Approximations of Kubios's PNS and SNS indices, fitted to five of its published outputs."""

import numpy as np

from hrvworkbench.analysis.geometric import kubios_stress_index
from hrvworkbench.analysis.time_domain import rmssd_ms, sdnn_ms
from hrvworkbench.model.findings import Findings
from hrvworkbench.preprocessing.stretch import Stretch


def measure_indices(stretch: Stretch, findings: Findings) -> None:
    series = stretch.detrended_as_kubios
    sd1_ms = sdnn_ms(series.differences_ms) / np.sqrt(2)
    sd2_ms = np.sqrt(max(2 * sdnn_ms(series.values_ms) ** 2 - sd1_ms**2, 0))
    root_stress = np.sqrt(kubios_stress_index(series.values_ms))
    mean_ms = float(stretch.nn.values_ms.mean())
    pns, sns = indices(mean_ms, rmssd_ms(series.differences_ms), sd1_ms, sd2_ms, root_stress)
    findings.put("pns_index", pns)
    findings.put("sns_index", sns)


def indices(
    mean_nn_ms: float, rmssd: float, sd1_ms: float, sd2_ms: float, root_stress: float
) -> tuple[float, float]:
    sd1_pct = 100 * sd1_ms / (sd1_ms + sd2_ms)
    pns = -5.63574 + 0.00445634 * mean_nn_ms + 0.0266919 * rmssd + 0.0121433 * sd1_pct
    sns = -6.39494 + 0.0631846 * 60000 / mean_nn_ms + 0.154721 * root_stress
    return pns, sns + 0.0118455 * (100 - sd1_pct)
