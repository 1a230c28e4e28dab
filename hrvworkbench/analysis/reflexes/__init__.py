"""Cardiovascular reflex tests (Ewing et al. 1985, doi:10.2337/diacare.8.5.491)."""
