"""Describe a place in its staff's own terms, and build a `Region` from that."""

from model.local.building import build_region, form_notes
from model.local.copying import form_of
from model.local.form import FORM_SPECS, CityForm

__all__ = ["FORM_SPECS", "CityForm", "build_region", "form_notes", "form_of"]
