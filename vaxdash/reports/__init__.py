"""Findings, each as a `Report`: what the screen shows and what every export is made from."""
