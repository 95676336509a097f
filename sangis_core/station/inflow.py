"""The flows that reach a station: given, from a population, from the network or from the town's demand."""

from dataclasses import asdict
from typing import Literal, NotRequired, TypedDict

from sangis_core.hydraulics.demand import mean_flow_ls
from sangis_core.i18n import _
from sangis_core.project import FLOW_KEYS, DemandSettings, InflowSettings, StationSettings
from sangis_core.station.adoption import adopted
from sangis_core.station.results import StationInflow
from sangis_core.station.review import Limit, Review, refusal
from sangis_core.station.site import Inflow, Site
from sangis_core.station.water import Supply

_INITIAL, _FINAL = FLOW_KEYS
_ROUNDING = 0.01


class _Origin(TypedDict):
    """The fields of ``StationInflow`` that say where its flows come from."""

    origin: Literal["network", "population", "given", "supply"]
    population_initial: NotRequired[float]
    population_final: NotRequired[float]
    infiltration_ls: NotRequired[float]


def station_inflow(
    site: Site, settings: StationSettings, demand: DemandSettings, supply: Supply | None, review: Review
) -> StationInflow:
    """Return the six flows. Those that are given replace the others one by one."""
    given = {key: flow for key in _INITIAL + _FINAL if (flow := getattr(settings.inflow, key)) is not None}
    about: _Origin
    if settings.inflow.population_final is not None:
        flows, about = _of_population(settings.inflow, demand, review)
    elif settings.borehole and supply and not given:
        flows, about = _of_supply(supply), {"origin": "supply"}
    elif site.inflow:
        flows, about = asdict(site.inflow), {"origin": "network"}
    else:
        flows, about = _completed(given or _of_pumps(settings, review), demand), {"origin": "given"}
        if not settings.borehole:
            _note_missing(given, review)
    flows = _overridden(flows, given)
    inflow = StationInflow(*(flows[key] for key in _INITIAL + _FINAL), **about)
    if inflow.peak_ls <= 0 and not site.inflow:
        raise refusal(site.name, "inflow", _("the flow is zero. Give a flow or a population."))
    if site.inflow and (given or inflow.origin != "network"):
        _check_against_network(inflow, site.inflow, review)
    return inflow


def _of_population(
    given: InflowSettings, demand: DemandSettings, review: Review
) -> tuple[dict[str, float], _Origin]:
    last = given.population_final or 0.0
    first = adopted(given.population_initial, last)
    infiltration_ls = (given.sewer_length_m or 0) * demand.infiltration_ls_km / 1000
    if given.population_initial is None:
        review.assume("inflow.population_initial", _("The initial population is taken as the final one."))
    if given.sewer_length_m is None:
        review.assume("inflow.sewer_length_m", _("No infiltration, since no length of sewer is given."))
    flows = {}
    for keys, people, peak in (
        (_INITIAL, first * demand.coverage_initial, demand.k2),
        (_FINAL, last * demand.coverage_final, demand.k1 * demand.k2),
    ):
        sewage_ls = mean_flow_ls(people, demand.per_capita_l_day, demand.return_coefficient)
        for key, factor in zip(keys, (demand.k3, 1, peak), strict=True):
            flows[key] = sewage_ls * factor + infiltration_ls
    return flows, _Origin(
        origin="population", population_initial=first, population_final=last, infiltration_ls=infiltration_ls
    )


def _of_supply(supply: Supply) -> dict[str, float]:
    """A borehole gives its share of the mean day at least, and of the peak day in its hours at most."""
    mean_ls, growth = supply.mean_ls / supply.settings.sources, supply.growth_factor
    shares = (mean_ls, mean_ls, supply.source_ls)
    first = {key: flow / max(growth, 1) for key, flow in zip(_INITIAL, shares, strict=True)}
    return first | {key: flow * min(growth, 1) for key, flow in zip(_FINAL, shares, strict=True)}


def _of_pumps(settings: StationSettings, review: Review) -> dict[str, float]:
    if flow_ls := settings.pumps.flow_ls or (settings.borehole and settings.borehole.yield_ls):
        review.assume("inflow.max_ls", _("The peak flow is taken as {flow:g} L/s.", flow=flow_ls))
        return {"max_ls": flow_ls}
    if settings.borehole:
        raise refusal(settings.name, "inflow", _("give max_ls, or describe the town in [supply]."))
    raise refusal(settings.name, "inflow", _("give max_ls or population_final, or draw the force main."))


def _completed(given: dict[str, float], demand: DemandSettings) -> dict[str, float]:
    """Fill in the flows that are not given from the mean that the others imply."""
    factors = dict(
        zip(_INITIAL + _FINAL, (demand.k3, 1, demand.k2, demand.k3, 1, demand.k1 * demand.k2), strict=True)
    )
    means = []
    for least, mean, peak in FLOW_KEYS:
        key = next((key for key in (mean, peak, least) if key in given and factors[key]), None)
        means.append(None if key is None else given[key] / factors[key])
    last = adopted(means[1], means[0] or 0.0)
    first = adopted(means[0], last)
    return {key: factor * (first if key in _INITIAL else last) for key, factor in factors.items()} | given


def _note_missing(given: dict[str, float], review: Review) -> None:
    if given.keys() < {*_INITIAL, *_FINAL}:
        review.assume("inflow", _("The flows that are not given follow from the others by k1, k2 and k3."))
    if given.keys().isdisjoint(_INITIAL):
        message = _("The mean initial flow is taken as the final one, which understates the detention.")
        review.assume("inflow.mean_initial_ls", message)


def _overridden(flows: dict[str, float], given: dict[str, float]) -> dict[str, float]:
    """Put the given flows in, and keep the others in order around them."""
    flows = flows | given
    if "max_ls" in given:
        flows |= {key: min(flows[key], given["max_ls"]) for key in _INITIAL if key not in given}
    for keys in FLOW_KEYS:
        for place, key in enumerate(keys):
            floor = [given[other] for other in keys[:place] if other in given]
            ceiling = [given[other] for other in keys[place:] if other in given]
            flows[key] = min([max([flows[key], *floor]), *ceiling])
    return flows


def _check_against_network(inflow: StationInflow, network: Inflow, review: Review) -> None:
    arriving_ls = max(network.max_ls, network.max_initial_ls)
    if inflow.peak_ls < arriving_ls * (1 - _ROUNDING):
        review.rule("inflow", _("Peak flow given, against the network's"), inflow.peak_ls).at_least(
            Limit(arriving_ls, "L/s"), "inflow_low", "warning", _("Raise it, or leave it to the network.")
        )
