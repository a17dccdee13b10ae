"""Proofs for modularity density and the map equation. Start reading at `search`."""
