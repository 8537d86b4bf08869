"""What is asked: a scenario's keys, its defaults from the region, and its checks."""
