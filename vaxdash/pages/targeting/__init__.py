"""The “Who first?” page."""
