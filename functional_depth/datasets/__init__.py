"""Real and simulated curves."""

from ._simulated import make_contaminated_curves
from ._weather import load_canadian_weather

__all__ = ["load_canadian_weather", "make_contaminated_curves"]
