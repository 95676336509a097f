"""The economic diameter: the price of the pipe against the energy that it wastes."""

from dataclasses import replace

from sangis_core.catalogue.equipment import table
from sangis_core.costs import CostModel, pipe_codes
from sangis_core.hydraulics.pump import KW_PER_CV, power_cv, present_worth_factor
from sangis_core.i18n import _
from sangis_core.project import EconomicsSettings
from sangis_core.station.adoption import adopted
from sangis_core.station.day import simulate_days
from sangis_core.station.force_main.pipes import is_sized, possible_pipes, within_velocity
from sangis_core.station.force_main.results import DiameterAlternative, Economics
from sangis_core.station.force_main.surge_estimate import estimate_surge, overload
from sangis_core.station.pumps import Pumps
from sangis_core.station.review import Review, refusal
from sangis_core.station.sizing import size_station
from sangis_core.station.trial import Task, Trial

_HOURS_A_YEAR = 8760
_NEIGHBOURS = 2


def yearly_cost_brl(power_kw: float, hours: float, kwh_brl: float, kw_month_brl: float) -> float:
    """Return energy plus twelve months of demand, P·(hours·price + 12·charge).

    >>> round(yearly_cost_brl(161.92, 7300, 0.474, 31.40), 2)
    621287.04
    """
    return power_kw * (hours * kwh_brl + 12 * kw_month_brl)


def studied(task: Task, given: EconomicsSettings) -> list[int]:
    """Return the indices of the reaches whose diameter is varied."""
    to_lay = [number for number, reach in enumerate(task.reaches) if not reach.existing]
    return [given.reach - 1] if given.reach else to_lay or list(range(len(task.reaches)))


def is_free(task: Task, given: EconomicsSettings) -> bool:
    """Tell whether the study decides the diameter, since none is adopted."""
    return all(is_sized(task.reaches[number]) for number in studied(task, given))


def with_diameter(trial: Trial, given: EconomicsSettings, diameter_mm: float) -> Task:
    """Return a task whose studied reaches take a diameter. An adopted bore and wall keep their proportion."""
    reaches = list(trial.task.reaches)
    for number in studied(trial.task, given):
        reach, ratio = reaches[number], diameter_mm / trial.circuit.reaches[number].pipe.diameter_mm
        bore_mm, wall_mm = (size_mm and size_mm * ratio for size_mm in (reach.bore_mm, reach.wall_mm))
        reaches[number] = replace(reach, diameter_mm=diameter_mm, bore_mm=bore_mm, wall_mm=wall_mm)
    return replace(trial.task, reaches=tuple(reaches))


def compare_diameters(
    trial: Trial, pumps: Pumps, given: EconomicsSettings, costs: CostModel, plan_years: int
) -> Economics:
    """Cost each diameter at the station's flow and efficiencies. The cheapest feasible one is economic."""
    task = trial.task
    numbers = studied(task, given)
    length_m = sum(trial.circuit.reaches[number].length_m for number in numbers)
    hours = _hours_a_year(trial, pumps) if given.hours_per_year is None else given.hours_per_year
    tariff = adopted(given.kwh_price_brl, costs.rules.kwh_price_brl), given.kw_month_price_brl or 0.0
    rate = adopted(given.discount_rate, costs.rules.discount_rate)
    years = given.horizon_years or plan_years
    factor = present_worth_factor(rate, years)
    same_flow = replace(task.settings.pumps, flow_ls=trial.flow_ls, duty=trial.duty)
    settings = replace(task.settings, pumps=same_flow)
    efficiency, rows = pumps.pump_efficiency * pumps.motor_efficiency, []
    own_brl = {pipe.diameter_mm: pipe.price_per_metre_brl for pipe in given.pipe}
    for diameter_mm in _sizes_mm(trial, given):
        other = size_station(replace(with_diameter(trial, given, diameter_mm), settings=settings), trial.pump)
        pipe_brl, trench_brl = (
            (own_brl[diameter_mm] * length_m, 0.0) if own_brl else _budgeted_brl(other, numbers, costs)
        )
        reach = other.circuit.carrying(other.circuit.reaches[numbers[0]], trial.flow_ls)
        power_kw = power_cv(trial.flow_ls, other.total_head_m, efficiency) * KW_PER_CV
        yearly_brl = yearly_cost_brl(power_kw, hours, *tariff)
        row = DiameterAlternative(
            diameter_mm=diameter_mm,
            material=reach.material,
            velocity_ms=reach.velocity_ms,
            total_head_m=other.total_head_m,
            power_kw=power_kw,
            energy_kwh=power_kw * hours,
            price_per_metre_brl=pipe_brl / length_m,
            pipe_cost_brl=pipe_brl,
            trench_cost_brl=trench_brl,
            yearly_cost_brl=yearly_brl,
            energy_cost_brl=yearly_brl * factor,
            total_cost_brl=pipe_brl + trench_brl + yearly_brl * factor,
            feasible=_is_feasible(other, numbers),
        )
        rows.append(row)
    return Economics(
        length_m=length_m,
        flow_ls=trial.flow_ls,
        efficiency=efficiency,
        hours_per_year=hours,
        kwh_price_brl=tariff[0],
        kw_month_price_brl=tariff[1],
        horizon_years=years,
        discount_rate=rate,
        present_worth_factor=factor,
        alternatives=tuple(rows),
        diameter_mm=min(rows, key=lambda row: (not row.feasible, row.total_cost_brl)).diameter_mm,
    )


def _hours_a_year(trial: Trial, pumps: Pumps) -> float:
    """Return the hours at the duty point that take the simulated days' energy, over the mean of the plan."""
    duty_kw = pumps.duty * pumps.input_power_cv * KW_PER_CV
    if days := list(simulate_days(trial, trial, trial.source.level_max_m)):
        return sum(day.yearly_energy_kwh for day in days) / 2 / duty_kw
    mean_ls = (trial.task.inflow.mean_initial_ls + trial.task.inflow.mean_ls) / 2
    return _HOURS_A_YEAR * min(mean_ls / trial.flow_ls, 1)


def _budgeted_brl(trial: Trial, numbers: list[int], costs: CostModel) -> tuple[float, float]:
    """Return what the budget charges for some reaches' pipe, laid, and for their shallowest trench."""
    pipe_brl = buried_brl = 0.0
    for run in (trial.circuit.reaches[number] for number in numbers):
        pipe, depth_m = run.pipe, trial.circuit.main.cover_m + run.pipe.outside_mm / 1000
        supply, laying = pipe_codes(pipe.material, pipe.diameter_mm, main=True)
        codes = (supply, laying) if costs.prices[supply].supply else (supply,)
        pipe_brl += run.length_m * sum(costs.prices[costs.prices.billed(code)].brl for code in codes)
        buried_brl += run.length_m * costs.force_main(pipe.material, pipe.diameter_mm).one(depth_m)
    return pipe_brl, buried_brl - pipe_brl


def _sizes_mm(trial: Trial, given: EconomicsSettings) -> list[float]:
    """Return the diameters to compare. One that the project lists must be made."""
    sizes_mm = [pipe.diameter_mm for pipe in given.pipe] or _near_mm(trial, studied(trial.task, given)[0])
    lacking_mm = [size_mm for size_mm in sizes_mm if not _is_made(with_diameter(trial, given, size_mm))]
    if lacking_mm and (given.pipe or len(lacking_mm) == len(sizes_mm)):
        message = _(
            "the catalogue has no DN {diameter:g} in this main's material. List other diameters, "
            "or study one reach.",
            diameter=lacking_mm[0],
        )
        raise refusal(trial.task.settings.name, "economics.pipe", message)
    return sorted(set(sizes_mm) - set(lacking_mm))


def _is_made(task: Task) -> bool:
    return all(possible_pipes(reach, 0, water=task.is_water) for reach in task.reaches)


def _near_mm(trial: Trial, number: int) -> list[float]:
    """Return the sizes around a reach's present one."""
    task = trial.task
    present = trial.circuit.reaches[number].pipe
    free = replace(task.reaches[number], diameter_mm=None, bore_mm=None, wall_mm=None)
    listed_mm = {
        pipe.diameter_mm for pipe in possible_pipes(free, task.least_diameter_mm, water=task.is_water)
    }
    sizes_mm = sorted({present.diameter_mm, *(listed_mm - {0} or map(float, table("manifold_bores_mm")))})
    place = sizes_mm.index(present.diameter_mm)
    return sizes_mm[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]


def _is_feasible(trial: Trial, numbers: list[int]) -> bool:
    limits, runs = trial.task.settings.limits, trial.circuit.reaches
    holds = not any(map(overload, estimate_surge(trial).reaches))
    return holds and all(within_velocity(trial.flow_ls, runs[number].pipe, limits) for number in numbers)


def check_economics(
    trial: Trial, study: Economics, given: EconomicsSettings, costs: CostModel, review: Review
) -> None:
    shared = costs.rules.kwh_price_brl, costs.rules.discount_rate
    if given.pipe or (study.kwh_price_brl, study.discount_rate) != shared:
        message = _(
            "The economic study has prices of its own, which the budget does not use. Give them among the "
            "project's costs instead, so that both agree."
        )
        review.find("economics_own_prices", "note", message)
    if given.kw_month_price_brl is None:
        message = _("Energy at R$ {kwh:.3f} a kWh, with no charge for demand.", kwh=study.kwh_price_brl)
        review.assume("economics.kw_month_price_brl", message)
    if given.hours_per_year is None:
        message = _(
            "The plan's mean inflow takes the energy of {hours:,.0f} hours a year at the duty point.",
            hours=study.hours_per_year,
        )
        review.assume("economics.hours_per_year", message)
    used_mm = {trial.circuit.reaches[number].pipe.diameter_mm for number in studied(trial.task, given)}
    if not any(row.feasible for row in study.alternatives):
        message = _(
            "No diameter of the economic study meets the limits of velocity and pressure. Add others."
        )
        review.find("no_economic_diameter", "warning", message)
    elif used_mm != {study.diameter_mm}:
        message = _(
            "DN {diameter:g} would cost least over the plan. Consider it.", diameter=study.diameter_mm
        )
        review.find("diameter_not_economic", "note", message, max(used_mm), study.diameter_mm)
