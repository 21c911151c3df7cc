"""What is around ownship now. It depends on events alone: no Qt, and no wall clock."""
