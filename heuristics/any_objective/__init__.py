"""Local searches for the objectives that are no sum over pairs."""
