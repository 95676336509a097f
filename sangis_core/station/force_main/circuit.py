"""The path from the pumps to the outlet, and what it loses at any flow."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate

from sangis_core.hydraulics import pressure
from sangis_core.project import ForceMainSettings
from sangis_core.station.force_main.fittings import total_k
from sangis_core.station.force_main.pipes import Pipe
from sangis_core.station.force_main.results import Fitting, ManifoldPart, Reach


@dataclass(frozen=True)
class Run:
    """A length of pipe with its fittings."""

    pipe: Pipe
    start_m: float
    end_m: float
    fittings: tuple[Fitting, ...] = ()
    existing: bool = False

    @property
    def length_m(self) -> float:
        return self.end_m - self.start_m

    @cached_property
    def k(self) -> float:
        return total_k(self.fittings)


@dataclass(frozen=True)
class Branch:
    """A part of the manifold. It is too short to have friction."""

    bore_mm: float
    per_pump: bool
    fittings: tuple[Fitting, ...]
    suction: bool = False

    @cached_property
    def k(self) -> float:
        return total_k(self.fittings)

    def flow_ls(self, total_ls: float, pumps: int) -> float:
        return total_ls / pumps if self.per_pump else total_ls

    def loss_m(self, total_ls: float, pumps: int) -> float:
        velocity_ms = pressure.pipe_velocity_ms(self.flow_ls(total_ls, pumps), self.bore_mm)
        return pressure.local_loss_m(self.k, velocity_ms)

    def carrying(self, total_ls: float, pumps: int) -> ManifoldPart:
        flow_ls = self.flow_ls(total_ls, pumps)
        return ManifoldPart(
            bore_mm=self.bore_mm,
            per_pump=self.per_pump,
            suction=self.suction,
            flow_ls=flow_ls,
            velocity_ms=pressure.pipe_velocity_ms(flow_ls, self.bore_mm),
            fittings=self.fittings,
            k=self.k,
            loss_m=self.loss_m(total_ls, pumps),
        )


@dataclass(frozen=True)
class Circuit:
    riser: Run | None
    manifold: tuple[Branch, ...]
    reaches: tuple[Run, ...]
    main: ForceMainSettings
    viscosity: float

    @property
    def runs(self) -> tuple[Run, ...]:
        return (self.riser, *self.reaches) if self.riser else self.reaches

    def as_new(self) -> "Circuit":
        """Return the same pipes with the friction that they have when laid."""
        riser = self.riser and replace(self.riser, pipe=self.riser.pipe.as_new())
        return replace(
            self, riser=riser, reaches=tuple(replace(run, pipe=run.pipe.as_new()) for run in self.reaches)
        )

    def station_loss_m(self, flow_ls: float, pumps: int) -> float:
        """Return the losses before chainage 0, with some pumps sharing a flow."""
        in_riser_m = sum(self.losses_m(self.riser, flow_ls)) if self.riser else 0.0
        return in_riser_m + sum(branch.loss_m(flow_ls, pumps) for branch in self.manifold)

    def lost_m(self, flow_ls: float) -> list[float]:
        """Return what is lost from chainage 0 to itself, and to the end of each reach."""
        return [0.0, *accumulate(sum(self.losses_m(run, flow_ls)) for run in self.reaches)]

    def losses_m(self, run: Run, flow_ls: float) -> tuple[float, float, float]:
        """Return a run's friction, local and extra losses."""
        pipe = run.pipe
        velocity_ms = pressure.pipe_velocity_ms(flow_ls, pipe.bore_mm)
        if flow_ls <= 0:
            gradient = 0.0
        elif pipe.hazen_c is not None:
            gradient = pressure.hazen_williams_gradient(
                flow_ls, pipe.bore_mm, pipe.hazen_c, self.main.hazen_williams
            )
        else:
            reynolds = pressure.reynolds_number(velocity_ms, pipe.bore_mm, self.viscosity)
            factor = pressure.darcy_factor(reynolds, (pipe.roughness_mm or 0) / pipe.bore_mm)
            gradient = pressure.darcy_gradient(factor, velocity_ms, pipe.bore_mm)
        friction_m = gradient * run.length_m
        return (
            friction_m,
            pressure.local_loss_m(run.k, velocity_ms),
            friction_m * self.main.extra_loss_fraction,
        )

    def carrying(self, run: Run, flow_ls: float) -> Reach:
        """Return a run's figures at a flow."""
        bore_mm = run.pipe.bore_mm
        velocity_ms = pressure.pipe_velocity_ms(flow_ls, bore_mm)
        friction_m, local_m, extra_m = self.losses_m(run, flow_ls)
        gradient = friction_m / run.length_m
        return Reach(
            start_m=run.start_m,
            end_m=run.end_m,
            length_m=run.length_m,
            existing=run.existing,
            **vars(run.pipe),
            velocity_ms=velocity_ms,
            reynolds=pressure.reynolds_number(velocity_ms, bore_mm, self.viscosity),
            friction_factor=gradient / pressure.darcy_gradient(1, velocity_ms, bore_mm),
            gradient=gradient,
            fittings=run.fittings,
            k=run.k,
            friction_loss_m=friction_m,
            local_loss_m=local_m,
            extra_loss_m=extra_m,
            loss_m=friction_m + local_m + extra_m,
            epanet_hazen_c=pressure.epanet_hazen_c(flow_ls, bore_mm, (friction_m + extra_m) / run.length_m),
        )
