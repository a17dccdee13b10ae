"""Each method's hierarchy: the value at every level, above the dendrogram on the same axis."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from workbench.drawing import style
from workbench.drawing.hierarchy import course, draw_hierarchy
from workbench.instances.dendrogram import Dendrogram
from workbench.report.summary import caveat, heuristics_with_results
from workbench.study.statistics.trials import Contest, Trial


def with_hierarchies(contest: Contest) -> list[tuple[Trial, Dendrogram]]:
    """The heuristics whose best run has a dendrogram, each with it. The curves are of Q alone."""
    trials = heuristics_with_results(contest) if contest.instance.objective.is_q else []
    return [(trial, tree) for trial in trials if (tree := trial.best.dendrogram)]


@style.house_style()
def hierarchy_figure(contest: Contest) -> Figure:
    """A column for each of `with_hierarchies`, of which there must be one."""
    instance = contest.instance
    methods, best = with_hierarchies(contest), instance.best
    if best is None or not methods:
        raise ValueError(f"{instance.name}: there is no hierarchy to draw")
    figure, panels = style.grid(len(methods), 4, (style.WIDTH / 4, 4.7))
    curves: list[Axes] = []
    for panel, (trial, tree) in zip(panels, methods, strict=True):
        style.set_margins(panel, 0.6, 0.5, 0.2, 0.5)
        curve = draw_hierarchy(panel, instance.problem, trial.best.partition, tree, best.partition)
        curves.append(curve)
        curve.sharey(curves[0])
        curve.axhline(best.value, color=style.MUTED, linewidth=0.8, linestyle="--")
        style.set_heading(curve, trial.method, course(tree) + caveat(trial))
    return figure
