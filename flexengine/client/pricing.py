from flexengine.pricing.models import Valuation as Valuation
from flexengine.pricing.models import value_option as value_option
from flexengine.pricing.rounding import on_tick as on_tick
