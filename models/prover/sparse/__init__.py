"""The exact method for sparse objectives without a null model. Start reading at `search`.

signed        the problem in whole numbers, and its reductions
cycles        the inequalities, and how violated ones are found
relaxation    their LP, by a first-order method
rounding      from the LP's solution to a partition
search        branch and cut
"""
