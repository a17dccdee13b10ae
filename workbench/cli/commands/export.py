"""`export`: write a graph or a model for another program."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

from typer import Option

from workbench.cli import flags
from workbench.cli.outputs import check_file, check_graph_file, write_file, write_or_print_graph
from workbench.instances.errors import InputError, check_choice
from workbench.options.solving import LinkOptions

MODEL_ENDINGS = (".lp", ".mps")


def export(
    source: flags.GraphSource,
    partition: Annotated[
        str | None,
        Option(
            metavar="FILE",
            help="Add this partition's communities to the graph, for Gephi or Cytoscape.",
        ),
    ] = None,
    partition_format: flags.PartitionFormat = None,
    model: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="Write this formulation instead of the graph: xtp, bipartition, pairs, or your "
            "own as file.py:function.",
        ),
    ] = None,
    modules: Annotated[
        int | None, Option(metavar="M", min=1, help="The cap on the number of communities in xtp.")
    ] = None,
    linearised: Annotated[
        bool,
        Option(
            "--linearised",
            help="Linearise the squares exactly, as is done unless you set square=quadratic.",
        ),
    ] = False,
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="KEY=VALUE",
            help="Set an option of your own model, or choose a variant of ours by setting "
            "symmetry, edges, square or rows.",
        ),
    ] = None,
    minimise: Annotated[
        bool,
        Option(
            "--minimise",
            help="Minimise −Q in an LP file, as an MPS file always does.",
        ),
    ] = False,
    objective: flags.ObjectiveName = "modularity",
    resolution: Annotated[
        float | None, Option(metavar="GAMMA", help="The formulation's resolution; 1 by default.")
    ] = None,
    coupling: flags.Coupling = None,
    ordered: flags.Ordered = False,
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="A .graphml, .gexf, .gml, .net, .csv or .txt file; for a formulation, .lp or "
            ".mps. By default an edge list or an LP file is printed.",
        ),
    ] = None,
    force: flags.Force = False,
    verbatim: flags.Verbatim = False,
    *,
    constraints: Annotated[flags.Keywords, LinkOptions],
    reading: flags.Reading,
) -> None:
    """Write a formulation for another solver, or convert a graph.

    Examples:
      workbench export karate --model pairs --out karate.lp
      workbench export karate --model mine.py:build --out karate.mps
      workbench export karate --partition communities.csv --out karate.gexf
    """
    from workbench.instances.formats.partitions import read_partition
    from workbench.instances.objectives.catalog import find_pair_objective
    from workbench.methods.method import is_users_model, resolve_exact
    from workbench.methods.user.objectives import loaded_objective, resolve_objective

    if model is not None:
        from workbench.methods.exact.pyomo_models import model_of, users_model_of
        from workbench.models.mip.exported.files import model_text, users_model_text
        from workbench.models.mip.exported.whole_graph import KINDS

        if partition is not None or partition_format is not None:
            raise InputError("a partition can be exported only with a graph, not with --model")
        variant, own = flags.method_options(settings), is_users_model(model)
        if not own:
            check_choice("model", model, KINDS)
        check_file(out, MODEL_ENDINGS, force)
        find = resolve_objective if own else find_pair_objective
        gamma = 1.0 if resolution is None else resolution
        aim = find(loaded_objective(objective), gamma, coupling, ordered)
        problem = flags.read_problem(source, reading, aim, constraints)
        # CBC misreads a quadratic objective and reports a wrong optimum, so one must be asked for.
        linearised = linearised or variant.get("square") != "quadratic"
        format = "lp" if out is None else out.suffix[1:].lower()
        with redirect_stdout(sys.stderr):  # what a user's function prints is no part of the file
            if own:
                theirs = users_model_of(
                    problem, resolve_exact(model, variant, objective=aim), modules
                )
                text = users_model_text(theirs, format, minimise, quadratic=not linearised)
            else:
                built = model_of(problem, model, modules, linearised, variant)
                text = model_text(built, format, minimise)
        if out is None:
            sys.stdout.write(text)
        else:
            write_file(out, text)
        return
    if modules is not None or linearised or settings or minimise or resolution is not None:
        raise InputError("--modules, --linearised, --set, --minimise and --resolution need --model")
    if coupling is not None or ordered:
        raise InputError("--coupling and --ordered need --model")
    if given_limits := [key for key, value in constraints.items() if value]:
        raise InputError(f"--{given_limits[0].replace('_', '-')} needs --model")
    if out is not None and out.suffix.lower() in MODEL_ENDINGS:
        raise InputError(f"{out}: choose the model to write with --model xtp, bipartition or pairs")
    check_graph_file(out, force)
    graph = flags.read_graph(source, reading, objective)
    given = None if partition is None else read_partition(graph, partition, partition_format)
    write_or_print_graph(graph, given, out, verbatim)
