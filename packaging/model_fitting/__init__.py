"""Fitting and cross-validating the models in `hrvworkbench.classify`."""
