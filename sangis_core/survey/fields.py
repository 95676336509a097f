"""The optional fields of the input layers. The first alias is the name to use in a shapefile."""

import re
from dataclasses import replace

from sangis_core.i18n import N_
from sangis_core.tables import HIGHEST_M, LOWEST_M, Column, as_counts, unit_named

_WHOLE_PIPE = re.compile(r"(\D*?)\s*(?:DN|Ø)?\s*(\d{2,4})\s*(?:mm)?((?:\s\D*)?)", re.IGNORECASE)
_ENDS = {"up": "up|start|1", "down": "down|end|2"}
_BARE_ENDS = {"up": "in", "down": "out"}
"""Whether an inlet is a pipe's or a manhole's, only the levels tell."""


def _level(name: str, label: str, aliases: str, *phrases: str) -> Column:
    return _number(name, label, aliases, LOWEST_M, HIGHEST_M, *phrases)


def _number(name: str, label: str, aliases: str, least: float, most: float, *phrases: str) -> Column:
    return Column(name, label, aliases=tuple(aliases.split()), least=least, most=most, phrases=phrases)


def _count(name: str, label: str, aliases: str, *phrases: str) -> Column:
    return replace(_number(name, label, aliases, 0, 1e8, *phrases), rewrite=as_counts)


def _text(name: str, label: str, aliases: str, *phrases: str) -> Column:
    return Column(name, label, "text", tuple(aliases.split()), phrases=phrases)


def _name(aliases: str = "", *phrases: str) -> Column:
    return _text("id", N_("Name"), f"nome dc_id {aliases} name", *phrases, "name")


def _at(end: str, *phrases: str) -> list[str]:
    """Return phrases for what is measured at one end of a pipe."""
    return [f"{phrase} {_ENDS[end]}" for phrase in phrases]


def _invert(end: str) -> list[str]:
    own = "invert level? pipe? inner?"
    return [*_at(end, own, "pipe level", "invert manhole level?"), f"~{own} {_BARE_ENDS[end]}"]


def _ground(end: str) -> list[str]:
    return _at(end, "ground level? manhole?", "rim level? manhole?", "top manhole level?", "cover level")


def _node(end: str) -> list[str]:
    return [*_at(end, "manhole name?"), f"name {end}", f"~{end}"]


def size_and_material(cell: str) -> tuple[str, str]:
    """Part a cell that names a pipe whole.

    >>> size_and_material("PVC DN 200"), size_and_material("150 F°F°"), size_and_material("200 mm")
    (('200', 'PVC'), ('150', 'F°F°'), ('200 mm', ''))
    """
    found = _WHOLE_PIPE.fullmatch(cell) if not cell.isdigit() else None
    material = f"{found[1]} {found[3]}".strip(" -/") if found else ""
    return (found[2], material) if found and material and not unit_named(material) else (cell, "")


def _diameter(label: str, least: float, also: str = "") -> Column:
    kinds = ("nominal", "", "inner", "up|start", "outer")
    phrases = (f"diameter pipe? existing? {kind}" for kind in kinds)
    column = _number(
        "diameter_mm", label, f"dn diâmetro diameter diam {also}", least, 6000, *phrases, "~width pipe?"
    )
    return replace(column, rewrite=lambda cells: [size_and_material(cell)[0] for cell in cells])


_POINT_FLOWS = (
    _number(
        "point_initial_ls",
        N_("Initial point flow"),
        "q_point_i q_conc_ini q_pont_ini",
        0,
        1e6,
        "flow point start",
        "pointflow start",
        "pointflow",
        "flow point",
    ),
    _number(
        "point_final_ls",
        N_("Final point flow"),
        "q_point_f q_conc_fim q_pont_fim",
        0,
        1e6,
        "flow point end",
        "pointflow end",
        "pointflow",
        "flow point",
    ),
)
_SILL = _level(
    "sill_m", N_("Level of the lowest drain of a house"), "soleira cota_soleira sill", "sill level?"
)
_FLOOR = replace(_SILL, aliases=(*_SILL.aliases, "cota_piso", "nível_piso", "floor_level"))
_MATERIAL = _text("material", N_("Material"), "mat_col", "material pipe? type?")
_EXISTING = Column("existing", N_("Existing"), "flag", ("existente",), phrases=("existing pipe?",))
_STATUS = _text("status", N_("State of service"), "", "status pipe? manhole?")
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
    _name("id_trm_(n) trecho", "name pipe"),
    Column("dry_head", N_("Dry head"), "flag", ("ponta_seca",)),
    _number("sides", N_("Sides served (0 to 2)"), "lados contr_lado", 0, 2),
    _number("stage", N_("Stage (0 existing, 1 first, 2 later)"), "etapa", 0, 9),
    *_POINT_FLOWS,
    Column("sidewalk", N_("Under the sidewalk"), "flag", ("passeio", "calçada")),
    _EXISTING,
    _diameter(N_("Adopted diameter"), 50),
    _MATERIAL,
    _number("manning_n", N_("Manning's n"), "manning", 0.005, 0.05, "manning roughness? pipe?", "roughness"),
    _number("min_cover_m", N_("Least cover"), "min_cover rec_min", 0, 10, "cover least"),
    _level(
        "invert_up_m",
        N_("Adopted upstream invert"),
        "invert_up ccm cf_mont cotafundomontante",
        *_invert("up"),
    ),
    _level(
        "invert_down_m",
        N_("Adopted downstream invert"),
        "invert_dn ccj cf_jus cotafundojusante",
        *_invert("down"),
    ),
    *SITE,
)
LINE_ENDS = (
    _text("node_up", N_("Upstream manhole"), "pvm pv_mont pv_montante from_id", *_node("up")),
    _text("node_down", N_("Downstream manhole"), "pvj pv_jus pv_jusante to_id", *_node("down")),
    _level("ground_up_m", N_("Upstream ground level"), "ground_up ctm ct_mont ct_montante", *_ground("up")),
    _level(
        "ground_down_m", N_("Downstream ground level"), "ground_dn ctj ct_jus ct_jusante", *_ground("down")
    ),
)
"""What a collector may say of its manholes. A survey holds these only when its layer has them."""
_DEPTH = "depth pipe? invert? manhole?"
LINE_EXTRAS = (
    _number("depth_up_m", N_("Upstream depth"), "", 0.01, 100, *_at("up", _DEPTH)),
    _number("depth_down_m", N_("Downstream depth"), "", 0.01, 100, *_at("down", _DEPTH)),
    replace(_number("slope", N_("Slope"), "", -1000, 1000, "slope pipe?"), measure="m/m"),
    _level("crown_up_m", N_("Upstream crown"), "", *_at("up", "crown level? pipe?", "top pipe level?")),
    _level("crown_down_m", N_("Downstream crown"), "", *_at("down", "crown level? pipe?", "top pipe level?")),
    _number("offset_up_m", N_("Upstream offset"), "", LOWEST_M, 1e4, "offset in|up|start"),
    _number("offset_down_m", N_("Downstream offset"), "", LOWEST_M, 1e4, "offset out|down|end"),
    _text("shape", N_("Shape of the section"), "", "shape pipe? type?"),
    _text("kind", N_("Kind of pipe"), "", "type pipe?"),
    _STATUS,
)
"""Other ways in which cadastres describe a pipe. Like ``LINE_ENDS``, they are held only when given."""
BARE_LEVELS = (
    _level("level_up_m", "", "", *_at("up", "~level manhole?", "~top level?", "~pipe"), "~up"),
    _level("level_down_m", "", "", *_at("down", "~level manhole?", "~top level?", "~pipe"), "~down"),
)
"""Levels whose names do not say of what. ``levels.py`` finds out."""
MANHOLES = (
    _name("id_nodo_(n) pv ponto", "name manhole", "manhole manning?"),
    _level(
        "ground_m",
        N_("Ground level"),
        "cota_tn cota_terreno cota_tampa ct ct_(n) terreno ground",
        "ground level? manhole?",
        "rim level? manhole? top? ground?",
        "top level? manhole?",
        "cover|lid level manhole?",
        "~level manhole? point?",
    ),
    *_POINT_FLOWS,
    _SILL,
    Column("outlet", N_("Outlet of a basin"), "flag", ("exutório",)),
)
MANHOLE_EXTRAS = (
    _level(
        "invert_m",
        N_("Invert"),
        "",
        "invert level? manhole? pipe?",
        "invert out level? pipe?",
        "level out pipe?",
        "pipe level",
    ),
    _number("depth_m", N_("Depth"), "", 0.01, 100, "depth manhole? invert? most? total?", "head manhole"),
    _STATUS,
)
FORCE_MAINS = (
    _text("station", N_("Station"), "estação elevatória eee", "station name?"),
    _diameter(N_("Nominal diameter"), 25, "de"),
    _MATERIAL,
    _EXISTING,
)
CROSSINGS = (
    _name(),
    Column("kind", N_("Kind of service"), "text", ("tipo", "tipo_int")),
    _level("top_m", N_("Top level"), "top cs topo cota_topo cota_superior", "top|crown level? pipe?"),
    _level("bottom_m", N_("Bottom level"), "bottom ci fundo cota_fundo cota_inferior", "invert level? pipe?"),
    _number("clearance_m", N_("Clearance"), "clearance folga", 0, 20),
)
HOUSES = (_name(), replace(_SILL, phrases=(*_SILL.phrases, "~level")))
BUILDINGS = (
    _name("id_qe cd_setor"),
    _count(
        "people_initial",
        N_("People at the start"),
        "pop_ini population_initial população_inicial",
        "people start",
    ),
    _count(
        "people_final",
        N_("People at the end"),
        "pop_fim pop_fin populati_1 populaca_1 population_final população_final people pop "
        "moradores habitantes",
        "people end",
        "people total? name?",
    ),
    _count("homes_initial", N_("Households at the start"), "dom_ini qe_ip econ_ini", "homes start"),
    _count(
        "homes_final",
        N_("Households at the end"),
        "dom_fim qe_fp econ_fim homes households domicílios economias",
        "homes end",
        "homes total? name?",
    ),
    _FLOOR,
)
LOTS = (_name("lote inscrição"), _FLOOR)
ZONES = (_name(), *SITE)
ELEVATION = _level(
    "elevation_m",
    N_("Elevation"),
    "elevation elevação elev cota cota_tn z ground_m altitude contour level nível cota_terreno "
    "alt_ortométrica altitude_ortométrica altura_ortométrica alt_ortom alt_orto h_ortométrica",
)
OPTIONAL = {column.name for column in (*LINE_ENDS, *LINE_EXTRAS, *BARE_LEVELS, *MANHOLE_EXTRAS)}
LAYER_FIELDS = {
    "collectors": (*COLLECTORS, *LINE_ENDS, *LINE_EXTRAS),
    "manholes": (*MANHOLES, *MANHOLE_EXTRAS),
    "force_mains": FORCE_MAINS,
    "terrain": (ELEVATION,),
    "crossings": CROSSINGS,
    "houses": HOUSES,
    "buildings": BUILDINGS,
    "lots": LOTS,
    "zones": ZONES,
}
"""The fields that ``[input.fields]`` can map, by layer."""
