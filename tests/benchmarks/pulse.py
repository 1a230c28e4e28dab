"""The time to analyse a simulated day of pulse wave: python tests/benchmarks/pulse.py"""

import time

import numpy as np

import hrvworkbench as hw
from hrvworkbench.simulate.rhythm import resting_intervals
from hrvworkbench.simulate.waveforms import simulate_pulse


def main() -> None:
    intervals_ms = resting_intervals(86400)
    print(f"True RMSSD {np.sqrt(np.mean(np.diff(intervals_ms) ** 2)):.1f} ms")
    hw.analyze(hw.from_pulse(simulate_pulse(np.arange(1, 300), 64), 64))  # Loads the libraries.
    for rate_hz in (64, 125, 250):
        wave = simulate_pulse(np.cumsum(intervals_ms) / 1000, rate_hz)
        start_s = time.perf_counter()
        measures = hw.analyze(hw.from_pulse(wave, rate_hz)).measures
        took_s = time.perf_counter() - start_s
        print(f"{rate_hz} Hz: {took_s:.1f} s, RMSSD {measures['rmssd_ms']:.1f} ms")


if __name__ == "__main__":
    main()
