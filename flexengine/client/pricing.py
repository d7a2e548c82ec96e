"""Keeps an import path of release 1.0.0 working. New code imports from the modules below."""

from flexengine.pricing.models import Valuation as Valuation
from flexengine.pricing.models import value_option as value_option
from flexengine.pricing.rounding import on_tick as on_tick
