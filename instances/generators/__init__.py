"""Graphs made from a description, such as `ring-of-cliques:cliques=4,size=3`."""
