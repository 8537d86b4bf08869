"""vaxdash."""
