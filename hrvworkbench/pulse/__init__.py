"""Beats from a pulse wave: a photoplethysmogram, or a pressure wave."""

from hrvworkbench.pulse.pulse_finder import find_pulses, snap_to_upstroke

__all__ = ["find_pulses", "snap_to_upstroke"]
