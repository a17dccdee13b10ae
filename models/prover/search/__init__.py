"""The nodes of a branch and bound, and the work on each. Start reading at `advance`."""
