"""How far each component has come, as records, and back.

A component's record is followed by those of its search: the open nodes, an empty record, and the
proofs of the nodes that have ended.
"""

from collections.abc import Iterator
from itertools import takewhile

from workbench.models.prover.branch_and_bound import BranchAndBound
from workbench.models.prover.components import Component, ProofContext
from workbench.models.prover.encoding import decoded, encoded
from workbench.models.prover.search.records import node_bytes, node_from

END_OF_NODES = b""


def component_records(components: list[Component], with_proofs: bool) -> Iterator[bytes]:
    """Of those on which some work was done."""
    for component in components:
        search, witness = component.search, component.witness
        if not (search or component.sparse_steps or component.cycles or component.arcs):
            continue
        source = "search" if component.source is search else "witness"
        source = "cycles" if component.source is component.cycles else source
        source = "arcs" if component.source is component.arcs else source
        fields = {
            "arcs": component.arcs,
            "cycles": component.cycles and component.cycles.state,
            "members": component.members,
            "merges": component.merges,
            "seconds": component.seconds,
            "bound": component.bound,
            "source": source if component.source else None,
            "witness": None if component.sparse else witness,
            "sparse": component.sparse and component.sparse.progress(),
            "sparse_steps": component.sparse_steps,
        }
        if search is None:
            yield encoded(fields | {"search": None})
            continue
        ended, frontier = list(search.log) if with_proofs else [], search.frontier
        about = {"dropped": frontier.dropped, "visited": frontier.visited, "ended": ended}
        yield encoded(fields | {"search": about})
        for node in search.open_nodes():
            yield node if isinstance(node, bytes) else node_bytes(node)
        yield END_OF_NODES
        yield from map(search.log.read, ended)


def restore_components(
    context: ProofContext, components: list[Component], records: Iterator[bytes]
) -> None:
    """Bring new components, which hold the saved partition or a better one, to where they were."""
    by_members = {component.members.tobytes(): component for component in components}
    for record in records:
        fields = decoded(record)
        component = by_members[fields["members"].tobytes()]
        component.seconds, component.sparse_steps = fields["seconds"], fields["sparse_steps"]
        component.witness, component.merges = fields["witness"], fields.get("merges") or []
        if component.search is None:
            component.reduced(context)
            if progress := fields.get("sparse"):
                component.witness = component.begin_sparse(context, progress).best
        if fields["search"] is not None:
            _restore_search(component.begin_search(context), records, **fields["search"])
        if cycles := fields.get("cycles"):
            component.by_cycles = True
            component.begin_cycles(context, cycles)
        sources = {"search": component.search, "witness": component.witness}
        component.arcs = fields.get("arcs") or component.arcs
        sources |= {"cycles": component.cycles, "arcs": component.arcs}
        component.bound, component.source = fields["bound"], sources.get(fields["source"])


def _restore_search(
    search: BranchAndBound, records: Iterator[bytes], dropped: float, visited: int, ended: list[int]
) -> None:
    waiting = takewhile(lambda record: record != END_OF_NODES, records)
    search.restore((node_from(record, search.problem) for record in waiting), dropped, visited)
    for node in ended:
        search.log.add(node, next(records))
