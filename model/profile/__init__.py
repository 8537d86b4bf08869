"""The deterministic product profile model, after Makhoul et al. 2020 (Vaccines 8:668).

Profile -> Inputs -> kernel -> Runs -> Effect. `threshold` needs no run; `sweeps` and
`uncertainty` run batches.
"""

# Raise this whenever a change alters the numbers that an existing profile gives.
MODEL_VERSION = 2
