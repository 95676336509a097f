"""A station's hydraulics worked out by brute force, from its inputs and its printed sizes alone.

Nothing here comes from the core. The line is walked upstream from the outlet in short steps, and lifted where
it would pass under the pipe. Friction is the velocity form of Hazen-Williams, and a well is run through time.
"""

import math
from dataclasses import dataclass

import numpy as np

NEW_C = {130: 140, 105: 130}


def friction(flow_ls, bore_mm, c):
    """V = 0.849·C·R^0.63·J^0.54."""
    return (speed(flow_ls, bore_mm) / (0.849 * c * (bore_mm / 4000) ** 0.63)) ** (1 / 0.54)


def speed(flow_ls, bore_mm):
    return flow_ls * 4000 / math.pi / bore_mm**2


@dataclass
class Oracle:
    profile: list
    curve: list | None
    printed: dict
    new: bool = False

    def line(self, flow_ls):
        """Return chainages and piezometric levels. The exit loses its velocity head at the outlet itself."""
        reaches = self.printed["force_main"]["reaches"]
        at_m, level_m = np.transpose(self.profile)
        steps_m = np.union1d(np.linspace(0, at_m[-1], 60), [*at_m, *(reach["start_m"] for reach in reaches)])
        pipe_m = np.interp(steps_m, at_m, level_m).tolist()
        heads_m = [pipe_m[-1] + speed(flow_ls, reaches[-1]["bore_mm"]) ** 2 / 19.62]
        for row in range(len(steps_m) - 2, -1, -1):
            reach = next(each for each in reaches if steps_m[row] < each["end_m"] - 1e-6)
            c = NEW_C[reach["hazen_c"]] if self.new else reach["hazen_c"]
            rise_m = friction(flow_ls, reach["bore_mm"], c) * (steps_m[row + 1] - steps_m[row])
            heads_m.append(max(heads_m[-1] + rise_m, pipe_m[row]))
        return steps_m, np.array(heads_m[::-1])

    def head(self, flow_ls, pumps, water_m):
        parts = self.printed["force_main"]["manifold"]
        flows_ls = [flow_ls / pumps if part["per_pump"] else flow_ls for part in parts]
        inside_m = sum(
            part["k"] * speed(own_ls, part["bore_mm"]) ** 2 / 19.62
            for part, own_ls in zip(parts, flows_ls, strict=True)
        )
        return self.line(flow_ls)[1][0] + inside_m - water_m

    def flow(self, pumps, water_m):
        flows_ls, heads_m = np.transpose(self.curve)
        low, high = 0.0, flows_ls[-1]
        for _halving in range(14):
            each_ls = (low + high) / 2
            spare = np.interp(each_ls, flows_ls, heads_m) > self.head(each_ls * pumps, pumps, water_m)
            low, high = (each_ls, high) if spare else (low, each_ls)
        return pumps * (low + high) / 2

    def most_starts(self):
        """Return the starts an hour at the worst of several steady inflows."""
        well, pumps = self.printed["wet_well"], self.printed["pumps"]["duty"]
        levels_m = np.linspace(well["level_min_m"], well["level_max_m"], 3)
        flows_ls = [self.flow(pumps, level_m) for level_m in levels_m]
        litres = well["area_m2"] * 1000
        inflow_ls = flows_ls[1] * np.linspace(0.35, 0.6, 11)
        level_m = np.full(len(inflow_ls), levels_m[-1])
        seconds = litres * (levels_m[-1] - levels_m[0]) / inflow_ls
        step_s = seconds.min() / 400
        while (running := (level_m > levels_m[0]) & (seconds < 1e4 * step_s)).any():
            level_m -= running * step_s * (np.interp(level_m, levels_m, flows_ls) - inflow_ls) / litres
            seconds += running * step_s
        return 3600 / seconds.min()
