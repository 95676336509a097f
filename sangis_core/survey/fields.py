"""The optional fields of the input layers. The first alias is the name to use in a shapefile."""

from sangis_core.i18n import N_
from sangis_core.project.columns import Column

_LOWEST_M, _HIGHEST_M = -500, 9000


def _level(name: str, label: str, *aliases: str) -> Column:
    return Column(name, label, aliases=aliases, least=_LOWEST_M, most=_HIGHEST_M)


_ID = Column("id", N_("Name"), "text", ("nome",))
_POINT_FLOWS = (
    Column("point_initial_ls", N_("Initial point flow"), aliases=("q_point_i",), least=0, most=1e6),
    Column("point_final_ls", N_("Final point flow"), aliases=("q_point_f",), least=0, most=1e6),
)

COLLECTORS = (
    _ID,
    Column("dry_head", N_("Dry head"), "flag", ("ponta_seca",)),
    Column("sides", N_("Sides served (0 to 2)"), aliases=("lados",), least=0, most=2),
    Column("stage", N_("Stage (0 existing, 1 first, 2 later)"), aliases=("etapa",), least=0, most=9),
    *_POINT_FLOWS,
    Column("sidewalk", N_("Under the sidewalk"), "flag", ("passeio", "calcada")),
    Column("existing", N_("Existing"), "flag", ("existente",)),
    Column("diameter_mm", N_("Adopted diameter"), aliases=("dn", "diameter_m"), least=50, most=6000),
    Column("material", N_("Material"), "text"),
    Column("manning_n", N_("Manning's n"), least=0.005, most=0.05),
    _level("invert_up_m", N_("Adopted upstream invert"), "invert_up", "invert_up_"),
    _level("invert_down_m", N_("Adopted downstream invert"), "invert_dn", "invert_dow"),
)
MANHOLES = (_ID, _level("ground_m", N_("Ground level"), "cota_tn", "cota"), *_POINT_FLOWS)
FORCE_MAINS = (Column("station", N_("Station"), "text", ("estacao", "elevatoria")),)
ELEVATION = _level("elevation", N_("Elevation"), "elev", "cota", "z", "ground_m", "altitude", "contour")
