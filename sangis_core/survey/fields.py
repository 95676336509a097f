"""The optional fields of the input layers. The first alias is the name to use in a shapefile."""

from sangis_core.i18n import N_
from sangis_core.tables import Column

LOWEST_M, HIGHEST_M = -500, 9000


def _level(name: str, label: str, aliases: str) -> Column:
    return _number(name, label, aliases, LOWEST_M, HIGHEST_M)


def _number(name: str, label: str, aliases: str, least: float, most: float) -> Column:
    return Column(name, label, aliases=tuple(aliases.split()), least=least, most=most)


def _name(aliases: str = "") -> Column:
    return Column("id", N_("Name"), "text", ("nome", "dc_id", *aliases.split(), "name"))


def is_level(column: Column) -> bool:
    """Tell whether a column holds heights above the datum."""
    return (column.least, column.most) == (LOWEST_M, HIGHEST_M)


_POINT_FLOWS = (
    _number(
        "point_initial_ls",
        N_("Initial point flow"),
        "q_point_i q_conc_ini q_pont_ini",
        0,
        1e6,
    ),
    _number("point_final_ls", N_("Final point flow"), "q_point_f q_conc_fim q_pont_fim", 0, 1e6),
)
_SILL = _level("sill_m", N_("Level of the lowest drain of a house"), "soleira cota_soleira sill")
_GROUND = "cota_tn cota_terreno cota_tampa ct ct_(n) terreno cota ground elevation elevação elev altitude z"
SITE = (
    Column("pavement", N_("Pavement"), "text", ("pavimento", "pav", "tipo_pav", "revestimento")),
    Column("soil", N_("Soil"), "text", ("solo", "tipo_solo")),
    _number("rock_depth_m", N_("Depth of rock"), "rock_depth prof_rocha", 0, 200),
    _number("rock_fraction", N_("Fraction of the trench in rock"), "rock_frac frac_rocha", 0, 1),
    _number("water_depth_m", N_("Depth of groundwater"), "water_dep prof_na prof_água lençol", 0, 200),
    Column("trenchless", N_("Laid with no trench"), "text", ("mnd", "não_destrutivo")),
)
"""What the budget needs to know of the ground, from a collector or from a zone."""

COLLECTORS = (
    _name("id_trm_(n) trecho"),
    Column("dry_head", N_("Dry head"), "flag", ("ponta_seca",)),
    _number("sides", N_("Sides served (0 to 2)"), "lados contr_lado", 0, 2),
    _number("stage", N_("Stage (0 existing, 1 first, 2 later)"), "etapa", 0, 9),
    *_POINT_FLOWS,
    Column("sidewalk", N_("Under the sidewalk"), "flag", ("passeio", "calçada")),
    Column("existing", N_("Existing"), "flag", ("existente",)),
    _number("diameter_mm", N_("Adopted diameter"), "dn diâmetro diameter diam", 50, 6000),
    Column("material", N_("Material"), "text", ("mat_col",)),
    _number("manning_n", N_("Manning's n"), "manning", 0.005, 0.05),
    _number("min_cover_m", N_("Least cover"), "min_cover rec_min", 0, 10),
    _level("invert_up_m", N_("Adopted upstream invert"), "invert_up ccm cf_mont cotafundomontante"),
    _level("invert_down_m", N_("Adopted downstream invert"), "invert_dn ccj cf_jus cotafundojusante"),
    *SITE,
)
LINE_ENDS = (
    Column("node_up", N_("Upstream manhole"), "text", ("pvm", "pv_mont", "pv_montante")),
    Column("node_down", N_("Downstream manhole"), "text", ("pvj", "pv_jus", "pv_jusante")),
    _level("ground_up_m", N_("Upstream ground level"), "ground_up ctm ct_mont ct_montante"),
    _level("ground_down_m", N_("Downstream ground level"), "ground_dn ctj ct_jus ct_jusante"),
)
"""What a collector may say of its manholes. A survey holds these only when its layer has them."""
MANHOLES = (
    _name("id_nodo_(n) pv ponto"),
    _level("ground_m", N_("Ground level"), _GROUND),
    *_POINT_FLOWS,
    _SILL,
    Column("outlet", N_("Outlet of a basin"), "flag", ("exutório",)),
)
FORCE_MAINS = (Column("station", N_("Station"), "text", ("estação", "elevatória", "eee")),)
CROSSINGS = (
    _name(),
    Column("kind", N_("Kind of service"), "text", ("tipo", "tipo_int")),
    _level("top_m", N_("Top level"), "top cs topo cota_topo cota_superior"),
    _level("bottom_m", N_("Bottom level"), "bottom ci fundo cota_fundo cota_inferior"),
    _number("clearance_m", N_("Clearance"), "clearance folga", 0, 20),
)
HOUSES = (_name(), _level(_SILL.name, _SILL.label, " ".join([*_SILL.aliases, "cota", "z"])))
BUILDINGS = (
    _name("id_qe cd_setor"),
    _number(
        "people_initial", N_("People at the start"), "pop_ini population_initial população_inicial", 0, 1e8
    ),
    _number(
        "people_final",
        N_("People at the end"),
        "pop_fim pop_fin populati_1 populaca_1 population_final população_final "
        "people pop moradores habitantes",
        0,
        1e8,
    ),
    _number("homes_initial", N_("Households at the start"), "dom_ini qe_ip econ_ini", 0, 1e8),
    _number(
        "homes_final",
        N_("Households at the end"),
        "dom_fim qe_fp econ_fim homes households domicílios economias",
        0,
        1e8,
    ),
)
ZONES = (_name(), *SITE)
ELEVATION = _level(
    "elevation_m",
    N_("Elevation"),
    "elevation elevação elev cota cota_tn z ground_m altitude contour level nível",
)
LAYER_FIELDS = {
    "collectors": (*COLLECTORS, *LINE_ENDS),
    "manholes": MANHOLES,
    "force_mains": FORCE_MAINS,
    "terrain": (ELEVATION,),
    "crossings": CROSSINGS,
    "houses": HOUSES,
    "buildings": BUILDINGS,
    "zones": ZONES,
}
"""The fields that ``[input.fields]`` can map, by layer."""
