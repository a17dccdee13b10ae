"""The optimum as a function of the resolution. Start reading at `sweep`."""
