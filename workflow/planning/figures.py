"""Which tables each kind of figure needs, and which jobs fill them."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from mfn._keys import read_beta
from mfn._model.allocation import Allocation, budget_ceiling
from mfn._tables import theory_obstacle
from mfn_files import limits
from mfn_files.entry import Entry

from .jobs import Job, recursion_jobs, simulation_jobs
from .panels import Panel, check_name, read_panels

_NOT_SIMULATED = ("nodes", "runs", "seed", "network", "attack")


class Figure:
    """Each public method reads one kind of figure from its section of the config."""

    def __init__(self, name: str, top: Entry, runs_per_job: Mapping[str, int]) -> None:
        self.name, self._top, self._runs_per_job = name, top, runs_per_job
        self.tables: dict[str, list[Job]] = defaultdict(list)
        self.panels: dict[str, dict[str, Any]] = {}  # what notebooks and claims are told

    def overload_plane(self, section: Entry) -> None:
        fields = section.fields(("beta", "capacity"))
        capacity = fields["capacity"].fields(("A", "B"))
        self.panels["a"] = {
            "beta": dict(zip("AB", read_beta(fields["beta"]), strict=True)),
            "capacity": {layer: capacity[layer].number(1e-9) for layer in "AB"},
        }

    def curves(self, section: Entry) -> None:
        options = ("line_step", "inset", "marked_attack_size", "other_loads")
        for panel in read_panels(self._top, section, options):
            shown = self._show(panel)
            markers = panel.scenario["attack_sizes"]
            self._simulate({"main": panel})
            if panel.entry.has("inset"):
                shown["inset"] = panel.grid("inset")
                markers = markers + shown["inset"]
                inset = panel.changed(attack_sizes=Entry.of(shown["inset"], "", panel.entry.folder))
                self._simulate({"inset": inset}, "inset")
            if panel.entry.has("marked_attack_size"):
                shown["marked_attack_size"] = panel.option("marked_attack_size").number(0, 1)
            self._lines(panel, markers)
            self._regimes(recursion_jobs(self.name, panel, "regimes"))
            if panel.entry.has("other_loads"):
                shown["other_loads"] = {}
                for name, load in panel.option("other_loads").items().items():
                    check_name(name, load)
                    other = panel.changed(load=load)
                    shown["other_loads"][name] = other.scenario["load"]
                    label = f"{panel.name}.{name}"
                    self._regimes(recursion_jobs(self.name, other, "regimes", label=label))

    def beta_plane(self, section: Entry) -> None:
        if section.has("panels"):
            section.items()["panels"].fail("this figure has one panel; set its keys directly")
        (panel,) = read_panels(self._top, section, ("beta_grid",), ("beta", *_NOT_SIMULATED))
        sizes, betas = panel.scenario["attack_sizes"], _beta_grid(panel, 2001)
        if len(sizes) != 1:
            panel.option("attack_sizes").fail("this figure takes one attack size")
        self._show(panel, ("beta", *_NOT_SIMULATED))["beta_grid"] = betas
        self.tables["theory"] += recursion_jobs(
            self.name, panel, "theory", attack_sizes=sizes, plane=betas
        )

    def phases(self, section: Entry) -> None:
        fixed = ("beta", "attack_sizes", "functionality", *_NOT_SIMULATED)
        options = ("beta_grid", "cross_sections", "line_step")
        for panel in read_panels(self._top, section, options, fixed):
            shown = self._show(panel, fixed)
            betas = shown["beta_grid"] = _beta_grid(panel, limits.GRID_POINTS)
            if panel.entry.has("cross_sections"):
                cuts = shown["cross_sections"] = panel.grid("cross_sections")
                if len(cuts) > 12:
                    panel.option("cross_sections").fail("at most 12 fit into the figure")
                betas = sorted({*betas, *cuts})
                self._lines(panel, [1.0], cuts)
            self._regimes(recursion_jobs(self.name, panel, "regimes", betas))

    def strategies(self, section: Entry) -> None:
        for panel in read_panels(self._top, section, ("strategies",)):
            series = {}
            for item in panel.option("strategies").elements():
                variant = panel.changed(free_space=replace(item, value={"strategy": item}))
                series[variant.scenario["free_space"]["strategy"]] = variant
            shown = self._show(panel)
            shown["free_space"] = {"budget": shown["free_space"]["budget"]}
            shown["strategies"] = list(series)
            self.tables["robustness"] += self._simulate(series)

    def finite_size(self, section: Entry) -> None:
        for panel in read_panels(self._top, section, ("sizes",), ("nodes",)):
            sizes = {
                item.whole_number(1, limits.NODES): item
                for item in panel.option("sizes").elements()
            }
            self._show(panel, ("nodes",))["sizes"] = sorted(sizes)
            self.tables["convergence"] += self._lines(panel, panel.scenario["attack_sizes"])
            for nodes in sorted(sizes):
                sized = {str(nodes): panel.changed(nodes=sizes[nodes])}
                self.tables["convergence"] += self._simulate(sized, str(nodes))

    def scenario(self, entry: Entry) -> None:
        panel = Panel.read("a", entry)
        self._show(panel)["notes"] = panel.reading.notes
        self.tables["robustness"] += self._simulate({"main": panel})
        if not theory_obstacle(panel.reading):
            line_step = self._top.items()["line_step"]
            self._lines(panel.changed(line_step=line_step), panel.scenario["attack_sizes"])
            self._regimes(recursion_jobs(self.name, panel, "regimes"))

    def beside(self, other: "Figure") -> None:
        """Take in another figure's series, and compare ours with the best of them."""
        for name, shown in self.panels.items():
            theirs = other.panels[name]
            shown["new_strategies"] = shown["strategies"]
            shown["strategies"] = list(dict.fromkeys(shown["strategies"] + theirs["strategies"]))
        for table in ("simulation", "robustness"):
            self.tables[table] += other.tables[table]
        self.tables["gains"] += self.tables["robustness"]

    def ceiling(self, global_rule: "Figure", local_rule: "Figure") -> None:
        for figure, table in ((global_rule, "regimes"), (local_rule, "robustness")):
            for name, shown in figure.panels.items():
                if "ceiling" in shown and shown["attack"] == "random":
                    self.panels[f"{figure.name}.{name}"] = shown
                    self.tables["ceiling"] += [
                        job for job in figure.tables[table] if job.spec["panel"] == name
                    ]

    def _show(self, panel: Panel, hidden: tuple[str, ...] = ()) -> dict[str, Any]:
        shown = {key: value for key, value in panel.scenario.items() if key not in hidden}
        setting = panel.reading.setting
        if isinstance(setting.free_space, Allocation) and "beta" in shown:
            shown["mean_load"] = [round(mean, 6) for mean in setting.mean_load()]
            if not panel.entry.has("strategies") and (free := setting.mean_free_space()):
                shown["mean_free_space"] = [round(mean, 6) for mean in free]
            shown["ceiling"] = round(
                budget_ceiling(setting.mean_load(), setting.free_space.budget, setting.beta), 9
            )
        self.panels[panel.name] = shown
        return shown

    def _simulate(self, series: Mapping[str, Panel], label: str = "runs") -> list[Job]:
        jobs = simulation_jobs(self.name, series, self._runs_per_job, label)
        self.tables["simulation"] += jobs
        if jobs[0].fits:
            self.tables["weights"] += jobs[0].fits
        return jobs

    def _lines(
        self, panel: Panel, markers: list[float], betas: list[float] | None = None
    ) -> list[Job]:
        step = self.panels[panel.name]["line_step"] = panel.option("line_step").number(1e-5, 1)
        line = {round(k * step, 12) for k in range(math.floor(max(markers) / step) + 1)}
        sizes = sorted(line | set(markers))
        jobs = recursion_jobs(self.name, panel, "theory", betas, attack_sizes=sizes, refine=True)
        self.tables["theory"] += jobs
        return jobs

    def _regimes(self, jobs: list[Job]) -> None:
        self.tables["regimes"] += jobs
        self.tables["critical"] += jobs


def _beta_grid(panel: Panel, most: int) -> list[float]:
    betas = panel.grid("beta_grid")
    if not 2 <= len(betas) <= most:
        panel.option("beta_grid").fail(f"give between 2 and {most} values")
    return betas
