"""The working of the quantities: a row for each length of pipe under one set of conditions."""

from dataclasses import dataclass

from sangis_core.arrays import Flags, Floats, Ints, Texts
from sangis_core.figures import figure
from sangis_core.i18n import N_


@dataclass(frozen=True, kw_only=True)
class Working:
    id: Texts = figure(N_("Stretch"))
    basin: Ints = figure(N_("Basin"), 0)
    stage: Ints = figure(N_("Stage"), 0)
    material: Texts = figure(N_("Material"))
    diameter_mm: Floats = figure(N_("Nominal diameter D"), 0)
    length_m: Floats = figure(N_("Length L"))
    invert_m: Floats = figure(N_("Mean depth of the invert h"), 3)
    depth_m: Floats = figure(N_("Depth of the trench H = h + b"), 3)
    width_m: Floats = figure(N_("Width w"))
    trenchless: Flags = figure(N_("Trenchless"))
    soil_m3: Floats = figure(N_("Excavation in soil, L·w·H − rock"))
    excavation: Texts = figure(N_("Item of the excavation"))
    rock_m3: Floats = figure(N_("Rock"))
    shoring_m2: Floats = figure(N_("Shoring, 2·L·h in soil"))
    shoring: Texts = figure(N_("Item of the shoring"))
    dewatering_m: Floats = figure(N_("Dewatering"))
    bedding_m3: Floats = figure(N_("Bedding, L·w·b"))
    sand_m3: Floats = figure(N_("Sand, L·(w·h − π·D²/4) − backfill"))
    backfill_m3: Floats = figure(N_("Backfill, L·w·(h − D − 0.30)"))
    spoil_m3: Floats = figure(N_("Spoil, 1.30·(L·w·H − backfill)"))
    pavement: Texts = figure(N_("Pavement"))
    paving_m2: Floats = figure(N_("Paving, L·(w + 0.30)"))
    total_brl: Floats = figure(N_("Cost of pipe and trench"))
