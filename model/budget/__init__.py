"""What a health department can do with some money and staff. docs/budget.md gives the method."""

from model.budget.menu import carried

__all__ = ["carried"]
