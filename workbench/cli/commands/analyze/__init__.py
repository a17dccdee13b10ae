"""The commands under `analyze`. A graph that a command reads has text for its ids, as JSON has."""

import typer

from workbench.cli.commands.analyze import communities, dense, paths
from workbench.cli.flags import add_command
from workbench.cli.help import Commands, help_text

SUMMARY = "Study one graph's structure: significance, cores, cliques and paths."

app = typer.Typer(
    cls=Commands,
    help=help_text(f"{SUMMARY}\n\nExample:\n  workbench analyze cores karate"),
    no_args_is_help=True,
    rich_markup_mode=None,
)
for command in (
    communities.significance,
    communities.resolution,
    dense.cores,
    dense.cliques,
    paths.betweenness,
    paths.connectivity,
    dense.trawl,
):
    add_command(app, command)
