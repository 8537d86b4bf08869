"""Readers for the files that analysts already have."""
