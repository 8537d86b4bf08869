"""What a run led to, and what a plan averts."""
