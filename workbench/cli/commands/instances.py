"""`instances`: the named networks and the generators."""

from typing import Any

from workbench.cli import flags
from workbench.cli.console import cell_text, print_json
from workbench.instances.wording import attributes

NETWORK_FIELDS = ("name", "nodes", "edges", "weighted", "built_in", "credit", "terms")


def instances(as_json: flags.Json = False) -> None:
    """List the networks of the catalog, and the graph generators.

    Example:
      workbench instances
    """
    from workbench.instances import catalog
    from workbench.instances.catalog.generated import GENERATED

    networks = [
        {
            **attributes(entry, *NETWORK_FIELDS),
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
        {"name": name, "summary": summary, "options": options}
        for name, (summary, options) in GENERATED.items()
    ]
    if as_json:
        print_json({"networks": networks, "groups": groups, "generators": generators})
        return
    shown = ["name", "nodes", "edges", "weighted", "built_in", "published_optimum", "credit"]
    headings = ["vertices" if key == "nodes" else key.replace("_", " ") for key in shown]
    _print_columns("Networks", [headings, *([one[key] for key in shown] for one in networks)])
    sets = [
        [one["name"], one["instances"], one["objective"], ", ".join(one["members"][:3])]
        for one in groups
    ]
    headings = ["name", "instances", "objective", "smallest members"]
    _print_columns("Groups of further networks (--json lists their members)", [headings, *sets])
    rows: list[list[Any]] = []
    for name, (summary, options) in GENERATED.items():
        rows += [[name, summary], *[["", options]] * bool(options)]
    _print_columns("Generators (NAME:key=value,...)", rows)


def _print_columns(title: str, rows: list[list[Any]]) -> None:
    """Without rich, which would take as long as the rest of the command."""
    cells = [[str(cell_text(value)) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    print(f"{title}\n")
    for row in cells:
        print("  " + "  ".join(map(str.ljust, row, widths)).rstrip())
    print()
