"""Tables and shapes of areas, read and joined by code."""
