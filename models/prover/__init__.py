"""The prover: branch and bound on any pair objective. Start reading at `prove`.

Each component is solved alone. A *search node* stands for the partitions that keep some pairs of
vertices together and others apart. The node of highest bound is taken, and `search.advance` then

1. reduces it, by merging vertices that are together in every optimum (`search.reductions`);
2. bounds it round by round, and closes it once no better partition fits below the bound;
3. rounds the relaxation's solution to a partition, which local search improves;
4. fixes each pair whose other state would cost more than the gap, by itself or through the
   dual's quadratic slack (`search.bonds`), and reduces again;
5. branches on a doubtful pair, together or apart, when the bound stalls.

    prove, components    share the time among the components; `bounds` says what each one gets
    contraction          merges vertices of a large one first, without a dense matrix
    improving            searches for a better partition beside a long bound
    branch_and_bound     searches one of them, with the workers of `parallel` once that proves long
    relaxations          the semidefinite bound and the pair LP; `dual` derives both
    set_partitioning     the bound over a list of communities
    chains               dynamic programming on long rings, chains and strips
    large                the bounds that need no dense matrix
    sparse               branch and cut on the cycle LP, for sparse links without a null model
    constraints          pairs together or apart, a cap on the communities, and the other `limits`
    all_optima           every partition within some distance of the optimum
    checkpoints          a proof as a file, in the records of `encoding`
    split                the best split in two, for the heuristic `chl`
"""
