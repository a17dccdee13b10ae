"""Long rings, chains and strips, by dynamic programming over their arcs.

rails    finds the paths that run the length of the graph
arcs     derives the bound from them, and searches the arcs
"""
