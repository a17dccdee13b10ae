"""A semidefinite bound for large graphs with short distances, without an n × n matrix."""
