"""The budget in words and tables."""
