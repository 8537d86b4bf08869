"""Step an epidemic and a dose schedule through time, with chance or in expected values."""
