"""Population and flows: of the sewer network year by year, and of a water supply."""

import numpy as np

from sangis_core.gravity import Sewers, Stretches, Year
from sangis_core.i18n import _
from sangis_core.output.memo.chapters import reservoir
from sangis_core.output.memo.chapters.network_sheet import linear_rates_ls_km
from sangis_core.output.memo.values import Value, value
from sangis_core.output.memo.worksheet import Worksheet
from sangis_core.project import DemandSettings, SupplySettings
from sangis_core.station import Supply


def water_use(settings: DemandSettings | SupplySettings) -> Value:
    return value(settings, "per_capita_l_day", unit=_("L/person·day"))


def name_coefficients(sheet: Worksheet, demand: DemandSettings) -> None:
    """Give their symbols to the parameters of the sewage flows."""
    sheet.let(
        q=water_use(demand),
        C=value(demand, "return_coefficient"),
        k_1=value(demand, "k1"),
        k_2=value(demand, "k2"),
        k_3=value(demand, "k3"),
        T_inf=value(demand, "infiltration_ls_km"),
    )


def sewage(sheet: Worksheet, demand: DemandSettings, sewers: Sewers) -> None:
    years = sewers.demand.years
    first, last = years[min(years)], years[max(years)]
    has_points = bool(first.point_ls or last.point_ls)
    sheet.heading(1, _("Sewage flows"))
    sheet.heading(2, _("Design flows"))
    sheet.text(
        _(
            "The initial flow, which governs self-cleansing, takes the peak hour alone. The final flow, "
            "which governs capacity, takes the peak hour of the peak day. Infiltration and point flows are "
            "not peaked."
        )
    )
    name_coefficients(sheet, demand)
    sheet.let(
        P_i=value(first, "served", _("Population served at the start")),
        P_f=value(last, "served", _("Population served at the end")),
        Q_c_i=value(first, "point_ls", _("Initial point flows")),
        Q_c_f=value(last, "point_ls", _("Final point flows")),
        L=value(sewers.summary, "length_m", _("Length of the network")),
    )
    sheet.calculate("Q_inf = T_inf * L / 1000", value(last, "infiltration_ls", _("Infiltration flow")))
    initial = "Q_inf"
    if (later := sewers.stretches.stage > 1).any():
        initial = "Q_inf_i"
        sheet.let(
            L_i=Value(_("Length of the first stage"), float(sewers.stretches.length_m[~later].sum()), "m")
        )
        sheet.calculate(
            "Q_inf_i = T_inf * L_i / 1000", value(first, "infiltration_ls", _("Initial infiltration flow"))
        )
    sheet.calculate(
        f"Q_i = C * P_i * q * k_2 / 86400 + {initial}" + " + Q_c_i" * has_points,
        value(sewers.demand, "flow_initial_ls"),
    )
    sheet.calculate(
        "Q_f = C * P_f * q * k_1 * k_2 / 86400 + Q_inf" + " + Q_c_f" * has_points,
        value(sewers.demand, "flow_final_ls"),
    )
    _linear_rates(sheet, sewers.stretches, has_points)
    _yearly(sheet, years, has_points)


def _linear_rates(sheet: Worksheet, stretches: Stretches, has_points: bool) -> None:
    rates = dict(zip("if", linear_rates_ls_km(stretches), strict=True))
    if not all(np.allclose(rate, rate[0]) for rate in rates.values()):
        sheet.text(
            _(
                "The sewage is shared among the stretches in service, by their length and the sides that "
                "they serve."
            )
        )
        return
    for (time, rate), label in zip(
        rates.items(), (_("Initial linear rate"), _("Final linear rate")), strict=True
    ):
        flow = f"(Q_{time} - Q_c_{time})" if has_points else f"Q_{time}"
        sheet.calculate(f"T_x_{time} = 1000 * {flow} / L", Value(label, float(rate[0]), "L/s·km", 3))


def _yearly(sheet: Worksheet, years: dict[int, Year], has_points: bool) -> None:
    last, steady = years[max(years)], " + Q_inf" + " + Q_c_f" * has_points
    sheet.heading(2, _("Flows year by year"))
    sheet.text(_("The flows of each year are calculated like those of the last, which are shown here."))
    sheet.calculate("Q_e = C * P_f * q / 86400", value(last, "sewage_ls"))
    sheet.calculate("Q_min = k_3 * Q_e" + steady, value(last, "min_ls"))
    sheet.calculate("Q_mean = Q_e" + steady, value(last, "mean_ls"))
    sheet.calculate("Q_max = k_1 * k_2 * Q_e" + steady, value(last, "max_ls"))
    names = ["population", "served", "sewage_ls", "infiltration_ls", *["point_ls"] * has_points]
    sheet.records(
        _("Population and flows, year by year"),
        list(years.values()),
        [*names, "min_ls", "mean_ls", "max_ls"],
        lead=[_("Year"), *map(str, years)],
        note=_(
            "The peak flow takes k1 and k2 in every year, so that of the first year is not the initial "
            "design flow."
        ),
    )


def water(sheet: Worksheet, supply: Supply) -> None:
    settings = supply.settings
    sheet.heading(1, _("Water demand"))
    sheet.heading(2, _("Population"))
    sheet.let(
        N=value(settings, "households"),
        t=value(settings, "people_per_household"),
        i=value(settings, "growth_rate"),
        n=value(settings, "horizon_years"),
        q=water_use(settings),
        k_1=value(settings, "k1"),
        k_2=value(settings, "k2"),
        h=value(settings, "pumping_hours"),
        N_p=value(settings, "sources"),
        f=value(settings, "reservoir_fraction"),
    )
    if settings.households:
        sheet.calculate("P_i = N * t", value(supply, "population_initial"))
    else:
        sheet.state("P_i", value(supply, "population_initial"))
    sheet.calculate("P_f = P_i * (1 + i)**n", value(supply, "population_final"))

    sheet.heading(2, _("Design flows"))
    people = "P_f" if supply.growth_factor >= 1 else "P_i"
    sheet.calculate(f"Q_mean = {people} * q / 86400", value(supply, "mean_ls"))
    sheet.calculate("Q_day = k_1 * Q_mean", value(supply, "max_day_ls"))
    sheet.calculate("Q_hour = k_1 * k_2 * Q_mean", value(supply, "max_hour_ls"))
    sheet.calculate("Q_a = 24 * Q_day / h", value(supply, "pumped_ls"))
    if settings.sources > 1:
        sheet.calculate("Q_p = Q_a / N_p", value(supply, "source_ls"))

    sheet.heading(2, _("Storage"))
    sheet.calculate("V_calc = f * si(Q_day) * 86400", value(supply, "required_reservoir_m3"))
    if settings.reservoir_m3:
        sheet.state("V", value(supply, "reservoir_m3"))
    reservoir.write(sheet, supply)
