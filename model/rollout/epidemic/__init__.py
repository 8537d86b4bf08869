"""The epidemic that every plan shares: its course, its transmission and each run's season."""
