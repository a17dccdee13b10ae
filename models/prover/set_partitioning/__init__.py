"""The set-partitioning bound, which is far tighter than the semidefinite one on weak communities.

Give each vertex a price, and call a community's value less its vertices' prices its *profit*. A
partition scores the sum of all prices plus its communities' profits. So if no community has a
positive profit, the sum of the prices is a bound; and a partition that comes within g of that sum
has only communities with a profit of at least −g.

    generation   finds good prices by column generation with heuristic pricing, which proves nothing
    planning     prepares an exact search over all communities, and estimates its length
    search       is that search: it lists the communities of profit ≥ −g, or finds a profitable one
    listing      takes the root through these three
    pool         bounds each later node over the listed communities alone
    cuts         tighten the bound under a limit on the communities' size
"""
