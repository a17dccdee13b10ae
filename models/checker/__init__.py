"""The checker of certificates: whole numbers only, no solver, and none of the prover's code.

To audit it, read `verifying`, `instance`, `objectives`, `cases` and `duals` beside
docs/certificates.md; then `communities` and `sets` for a list of communities, and `packings`,
`squares` and `cycles` for large graphs. `reading` only turns bytes into numbers, and checks ranges.
"""
