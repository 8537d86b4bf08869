"""The stochastic rollout model, after Wang et al. 2021 (doi:10.3201/eid2707.210118).

Data flows through the folders in this order: inputs, doses, epidemic, engines, results.
`running` drives them; analyses and validation stand on it.
"""

# Raise this whenever a change alters the numbers that an existing scenario gives.
MODEL_VERSION = 3
