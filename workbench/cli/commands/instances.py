"""`instances`: the named networks and the generators."""

import inspect
from typing import Any

from workbench.cli import flags
from workbench.cli.console import cell_text, print_json, print_table

NETWORK_FIELDS = ("name", "nodes", "edges", "weighted", "built_in", "credit", "terms")


def instances(as_json: flags.Json = False) -> None:
    """List the networks of the catalog, and the graph generators.

    Example:
      workbench instances
    """
    from workbench.instances import catalog
    from workbench.instances.generators import GENERATORS

    networks = [
        {
            **{key: getattr(entry, key) for key in NETWORK_FIELDS},
            "published_optimum": catalog.published_optimum(entry.name),
        }
        for entry in catalog.entries()
    ]
    groups: list[dict[str, Any]] = [
        {
            "name": f"group:{name}",
            "instances": len(members := catalog.group(name)),
            "objective": catalog.entry(members[0]).objective,
            "members": members,
        }
        for name in catalog.COLLECTIONS
    ]
    generators = [
        {
            "name": name,
            "summary": (inspect.getdoc(make) or "").partition("\n")[0],
            "options": {p.name: p.default for p in inspect.signature(make).parameters.values()},
        }
        for name, make in GENERATORS.items()
    ]
    if as_json:
        print_json({"networks": networks, "groups": groups, "generators": generators})
        return
    shown = ["name", "nodes", "edges", "weighted", "built_in", "published_optimum", "credit"]
    rows = (_cells({key: network[key] for key in shown}) for network in networks)
    print_table("Networks", [key.replace("_", " ") for key in shown], rows)
    brief = ({**one, "members": ", ".join(one["members"][:3])} for one in groups)
    columns = ["name", "instances", "objective", "the smallest"]
    print_table("More networks (--json names them all)", columns, map(_cells, brief))
    print_table("Generators (NAME:key=value,...)", list(generators[0]), map(_cells, generators))


def _cells(record: dict) -> list[object]:
    return [cell_text(value) for value in record.values()]
