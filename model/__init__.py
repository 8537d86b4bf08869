"""The science behind vaxdash. Internal: programs should import from `vaxdash`."""
