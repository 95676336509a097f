"""What a sizing method is given and what it returns: arrays alone, for a set of whole basins."""

from dataclasses import dataclass, field, replace

import numpy as np

from sangis_core.arrays import Floats, Ints, offsets_of
from sangis_core.gravity.pipes import PipeChoices
from sangis_core.network import Network, Obstacle
from sangis_core.project import GravitySettings

_DIP_IGNORED_M = 2e-4


@dataclass(frozen=True)
class Dips:
    """Where the ground sags below the straight line between two manholes, by stretch.

    Stretch ``i`` has the entries ``offsets[i]`` to ``offsets[i + 1]``.
    """

    offsets: Ints
    at_m: Floats
    crown_max_m: Floats


@dataclass(frozen=True)
class SizingProblem:
    """Stretches in an order where each comes after all that drain into it."""

    rules: GravitySettings
    following: Ints
    length_m: Floats
    ground_up_m: Floats
    ground_down_m: Floats
    cover_m: Floats
    flow_initial_ls: Floats
    flow_final_ls: Floats
    choices: PipeChoices
    invert_up_m: Floats
    invert_down_m: Floats
    """Adopted inverts; NaN where they are left to be sized."""
    dips: Dips
    obstacles: dict[int, list[Obstacle]]
    slopes: dict[int, float] = field(default_factory=dict)
    """Adopted slopes, of the stretches that have no adopted invert."""


@dataclass(frozen=True)
class Sizes:
    pipe: Ints
    """A place in ``PipeChoices.pipes``."""
    invert_up_m: Floats
    invert_down_m: Floats
    rule: Ints
    """A place in ``slopes.RULES``."""


def least_cover_m(network: Network, rules: GravitySettings) -> Floats:
    """Return the cover that each stretch needs."""
    usual_m = np.where(network.fields["sidewalk"], rules.min_cover_sidewalk_m, rules.min_cover_m)
    return np.where(np.isnan(own_m := network.fields["min_cover_m"]), usual_m, own_m)


def pose(
    network: Network,
    stretches: Ints,
    rules: GravitySettings,
    choices: PipeChoices,
    flows_ls: tuple[Floats, Floats],
) -> SizingProblem:
    """Pose the sizing of some whole basins, whose stretches and flows are given upstream first."""
    local = local_places(len(network), stretches)
    ground_up_m, ground_down_m = (network.nodes.ground_m[ends] for ends in (network.up, network.down))
    cover_m = least_cover_m(network, rules)

    ground, owner = network.ground, network.ground.stretch
    fall = (ground_up_m - ground_down_m) / network.length_m
    sag_m = ground_up_m[owner] - fall[owner] * ground.at_m - ground.level_m
    dips = np.flatnonzero((sag_m > _DIP_IGNORED_M) & (local[owner] >= 0))
    dips = dips[np.argsort(local[owner[dips]], kind="stable")]
    offsets = offsets_of(np.bincount(local[owner[dips]], minlength=len(stretches)))

    obstacles: dict[int, list[Obstacle]] = {}
    for obstacle in network.obstacles:
        if local[obstacle.stretch] >= 0:
            obstacles.setdefault(int(local[obstacle.stretch]), []).append(obstacle)
    slope = np.where(np.isnan(network.fields["invert_up_m"]), network.fields["slope"], np.nan)[stretches]
    return SizingProblem(
        rules=rules,
        following=local[network.following[stretches]],
        length_m=network.length_m[stretches],
        ground_up_m=ground_up_m[stretches],
        ground_down_m=ground_down_m[stretches],
        cover_m=cover_m[stretches],
        flow_initial_ls=flows_ls[0],
        flow_final_ls=flows_ls[1],
        choices=replace(choices, series_of=choices.series_of[stretches]),
        invert_up_m=network.fields["invert_up_m"][stretches],
        invert_down_m=network.fields["invert_down_m"][stretches],
        dips=Dips(offsets, ground.at_m[dips], ground.level_m[dips] - cover_m[owner[dips]]),
        obstacles=obstacles,
        slopes={i: float(slope[i]) for i in np.flatnonzero(slope > 0).tolist()},
    )


def local_places(count: int, stretches: Ints) -> Ints:
    """Return each stretch's place among those chosen. The others, and the index -1, give -1."""
    local = np.full(count + 1, -1)
    local[stretches] = np.arange(len(stretches))
    return local
