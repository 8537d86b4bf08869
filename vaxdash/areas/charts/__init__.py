"""The map, and the charts beside it."""
