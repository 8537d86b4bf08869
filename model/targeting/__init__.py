"""Who first? A static model of whom to vaccinate, after Chapman et al. (2022).

Place -> Cells -> a Ranking for each strategy -> Study -> what any supply averts.
"""

# Raise this when a correction changes the numbers that an old link gives.
MODEL_VERSION = 2
