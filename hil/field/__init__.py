"""The simulated field. It knows the layout and its own physics, and nothing of the controller's state."""

from hil.field.accidents import Accident, Mishap
from hil.field.field import Field
from hil.field.train import Stock, Train

__all__ = ["Accident", "Field", "Mishap", "Stock", "Train"]
