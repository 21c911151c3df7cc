"""The Traffic page: ownship, compass rose, rings and targets, and nothing else."""
