"""Drawing a graph and one partition of it, in the house style that the reports share."""
