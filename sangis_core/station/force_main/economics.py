"""The economic diameter: the price of the pipe against the energy that it wastes."""

from dataclasses import replace

from sangis_core.catalogue.equipment import table
from sangis_core.hydraulics.pump import KW_PER_CV, power_cv, present_worth_factor
from sangis_core.i18n import _
from sangis_core.project import EconomicsSettings
from sangis_core.station.adoption import adopted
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
    return [given.reach - 1] if given.reach else list(range(len(task.reaches)))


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


def compare_diameters(trial: Trial, pumps: Pumps, given: EconomicsSettings, plan_years: int) -> Economics:
    """Cost each diameter at the station's flow and efficiencies. The cheapest feasible one is economic."""
    task, usual = trial.task, table("indicative_prices")
    numbers = studied(task, given)
    length_m = sum(trial.circuit.reaches[number].length_m for number in numbers)
    mean_ls = (task.inflow.mean_initial_ls + task.inflow.mean_ls) / 2
    hours = adopted(given.hours_per_year, _HOURS_A_YEAR * min(mean_ls / trial.flow_ls, 1))
    tariff = (
        adopted(given.kwh_price_brl, usual["kwh_brl"]),
        adopted(given.kw_month_price_brl, usual["kw_month_brl"]),
    )
    years = given.horizon_years or plan_years
    factor = present_worth_factor(given.discount_rate, years)
    same_flow = replace(task.settings.pumps, flow_ls=trial.flow_ls, duty=trial.duty)
    settings = replace(task.settings, pumps=same_flow)
    rows = []
    for diameter_mm, price_brl in _priced_sizes(trial, given):
        other = size_station(replace(with_diameter(trial, given, diameter_mm), settings=settings), None)
        reach = other.circuit.carrying(other.circuit.reaches[numbers[0]], trial.flow_ls)
        efficiency = pumps.pump_efficiency * pumps.motor_efficiency
        power_kw = power_cv(trial.flow_ls, other.total_head_m, efficiency) * KW_PER_CV
        yearly_brl = yearly_cost_brl(power_kw, hours, *tariff)
        row = DiameterAlternative(
            diameter_mm=diameter_mm,
            material=reach.material,
            velocity_ms=reach.velocity_ms,
            total_head_m=other.total_head_m,
            power_kw=power_kw,
            energy_kwh=power_kw * hours,
            price_per_metre_brl=price_brl,
            pipe_cost_brl=price_brl * length_m,
            yearly_cost_brl=yearly_brl,
            energy_cost_brl=yearly_brl * factor,
            total_cost_brl=price_brl * length_m + yearly_brl * factor,
            feasible=_is_feasible(other, numbers),
        )
        rows.append(row)
    return Economics(
        length_m=length_m,
        flow_ls=trial.flow_ls,
        hours_per_year=hours,
        kwh_price_brl=tariff[0],
        kw_month_price_brl=tariff[1],
        horizon_years=years,
        discount_rate=given.discount_rate,
        present_worth_factor=factor,
        alternatives=tuple(rows),
        diameter_mm=min(rows, key=lambda row: (not row.feasible, row.total_cost_brl)).diameter_mm,
    )


def _priced_sizes(trial: Trial, given: EconomicsSettings) -> list[tuple[float, float]]:
    """Return each diameter to compare and its price. One that the project lists must be made."""
    prices = {pipe.diameter_mm: pipe.price_per_metre_brl for pipe in given.pipe}
    prices = prices or _indicative_prices(trial, studied(trial.task, given)[0])
    lacking_mm = [size_mm for size_mm in prices if not _is_made(with_diameter(trial, given, size_mm))]
    if lacking_mm and (given.pipe or len(lacking_mm) == len(prices)):
        message = _(
            "the catalogue has no DN {diameter:g} in this main's material. List other diameters, "
            "or study one reach.",
            diameter=lacking_mm[0],
        )
        raise refusal(trial.task.settings.name, "economics.pipe", message)
    return sorted(pair for pair in prices.items() if pair[0] not in lacking_mm)


def _is_made(task: Task) -> bool:
    return all(possible_pipes(reach, 0, water=task.is_water) for reach in task.reaches)


def _indicative_prices(trial: Trial, number: int) -> dict[float, float]:
    """Price the sizes around a reach's present one."""
    task, usual = trial.task, table("indicative_prices")
    present = trial.circuit.reaches[number].pipe
    free = replace(task.reaches[number], diameter_mm=None, bore_mm=None, wall_mm=None)
    listed_mm = {
        pipe.diameter_mm for pipe in possible_pipes(free, task.least_diameter_mm, water=task.is_water)
    }
    sizes_mm = sorted({present.diameter_mm, *(listed_mm - {0} or map(float, table("manifold_bores_mm")))})
    place = sizes_mm.index(present.diameter_mm)
    near_mm = sizes_mm[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]
    return {
        size_mm: round(usual["dn500_per_metre_brl"] * (size_mm / 500) ** usual["diameter_exponent"], 2)
        for size_mm in near_mm
    }


def _is_feasible(trial: Trial, numbers: list[int]) -> bool:
    limits, runs = trial.task.settings.limits, trial.circuit.reaches
    holds = not any(map(overload, estimate_surge(trial).reaches))
    return holds and all(within_velocity(trial.flow_ls, runs[number].pipe, limits) for number in numbers)


def check_economics(trial: Trial, study: Economics, given: EconomicsSettings, review: Review) -> None:
    if not given.pipe:
        message = _("Pipe prices are extrapolated from two prices of ductile iron, of 2017. Give your own.")
        review.assume("economics.pipe", message)
    if given.kwh_price_brl is None or given.kw_month_price_brl is None:
        message = _(
            "Energy at R$ {kwh:.3f} a kWh and R$ {kw:.2f} a kW each month; the defaults are of 2017.",
            kwh=study.kwh_price_brl,
            kw=study.kw_month_price_brl,
        )
        review.assume("economics.kwh_price_brl", message)
    if given.hours_per_year is None:
        message = _("{hours:.0f} hours of pumping a year, from the mean inflow.", hours=study.hours_per_year)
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
