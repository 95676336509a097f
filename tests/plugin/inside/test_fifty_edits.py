"""Fifty seeded edits of Two Basins by mouse, with runs, undo, saving and reopening between them.

The test keeps its own list of what each edit touched. Everything else must be as the last run left it.
"""

import os
import random
import shutil
from collections import Counter

import numpy as np
import qgis_driver as user
import village
from qgis.core import QgsPointXY, QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QFileDialog
from sangis.editing.adopt import ADOPTABLE

EDITS = 50
FLOWS_LS = {"EEE-1": 45.0, "EEE-2": 14.0}


class State:
    """What a run says of every element, by name."""

    def __init__(self, system):
        sheet, nodes = system.sewers.stretches, system.sewers.network.nodes
        self.xy = dict(zip(nodes.name, map(tuple, nodes.xy.round(3).tolist()), strict=True))
        self.ends = dict(zip(sheet.id, zip(sheet.node_up, sheet.node_down, strict=True), strict=True))
        self.dry = {name for name, dry in zip(sheet.id, sheet.dry_head, strict=True) if dry}
        self.adopted = {
            name: {field: getattr(sheet, field)[row] for field in sheet.adopted[row].split(", ") if field}
            for row, name in enumerate(sheet.id)
        }
        for values in self.adopted.values():
            values |= {field: round(value, 5) for field, value in values.items() if field != "material"}
        at = {place: name for name, place in self.xy.items()}
        self.stations = {
            name: (at[tuple(main.xy[0].round(3).tolist())], system.stations[name].pumps.flow_ls)
            for name, main in system.mains.items()
        }
        self.mains = {name: main.xy for name, main in system.mains.items()}
        self.on_mains = {
            at.get(tuple(xy[end].round(3).tolist())) for xy in self.mains.values() for end in (0, -1)
        }

    def along(self, stretch, share=0.5):
        up, down = (np.array(self.xy[node]) for node in self.ends[stretch])
        return tuple(up + (down - up) * share)

    def length_m(self, stretch):
        return np.hypot(*np.subtract(self.along(stretch, 1), self.along(stretch, 0)))

    def at(self, node):
        return [name for name, ends in self.ends.items() if node in ends]

    def below(self, node):
        """Return the manholes that a manhole's flow passes."""
        leaving = [name for name in self.at(node) if self.ends[name][0] == node and name not in self.dry]
        return [node, *self.below(self.ends[leaving[0]][1])] if leaving else [node]


class Reviser:
    """Each edit returns the manholes and the stretches that it may change."""

    def __init__(self, dock, seed):
        self.dock, self.random = dock, random.Random(seed)
        self.state, self.touched, self.busy = State(user.run()), set(), set()
        self.expected, self.retired = {}, set()

    def _stretch(self, test=lambda name: True):
        state = self.state
        free = [
            name
            for name, ends in state.ends.items()
            if not self.busy & set(ends) and state.length_m(name) > 30
        ]
        name = self.random.choice([name for name in free if test(name)])
        self.busy |= set(state.ends[name])
        return name

    def _manhole(self, test=lambda name: True):
        name = self.random.choice([name for name in self.state.xy if name not in self.busy and test(name)])
        self.busy.add(name)
        return name

    def _use(self, tool, *places):
        canvas = user.iface.mapCanvas()
        canvas.setCenter(QgsPointXY(*np.mean(places, axis=0)))
        canvas.zoomScale(7000 if tool == "draw_main" else 1500)
        user.use_tool(tool, *places)

    def _beside(self, node, distance_m):
        """Return a place off the streets, which run north and east."""
        angle = np.radians(self.random.choice([45, 135, 225, 315]) + self.random.uniform(-10, 10))
        return tuple(np.add(self.state.xy[node], distance_m * np.array([np.cos(angle), np.sin(angle)])))

    def move_manhole(self):
        state = self.state
        node = self._manhole(lambda name: all(30 < state.length_m(each) < 93 for each in state.at(name)))
        self._use("move_manhole", state.xy[node], self._beside(node, 7))
        return {("place", node)}

    def insert_manhole(self):
        name = self._stretch()
        self._use("insert_manhole", self.state.along(name))
        return {("stretch", name)}

    def remove_manhole(self):
        state = self.state

        def is_plain(node):
            pipes = state.at(node)
            passes = (
                len(pipes) == 2
                and sum(state.ends[name][0] == node and name not in state.dry for name in pipes) == 1
            )
            around = {end for name in pipes for end in state.ends[name]}
            return (
                passes and sum(state.ends[name][1] == node for name in pipes) == 1 and not around & self.busy
            )

        node = self._manhole(lambda name: name not in state.on_mains and is_plain(name))
        self.busy |= {end for name in state.at(node) for end in state.ends[name]}
        self._use("remove_manhole", state.xy[node])
        return {("manhole", node), *(("stretch", name) for name in state.at(node))}

    def _is_spare(self, name):
        return name in self.state.dry and all(len(self.state.at(end)) > 2 for end in self.state.ends[name])

    def delete_stretch(self):
        name = self._stretch(self._is_spare)
        self._use("delete_stretch", self.state.along(name))
        return {("stretch", name)}

    def reverse_stretch(self):
        state = self.state
        name = self._stretch(lambda name: self._is_spare(name) and state.ends[name][1] not in state.on_mains)
        self._use("reverse_stretch", state.along(name))
        return {("way", name)}

    def toggle_dry_head(self):
        state = self.state

        def stays_in_its_basin(name):
            above, below = map(state.below, state.ends[name])
            return (
                self._is_spare(name)
                and above[0] not in below
                and above[-1] == below[-1]
                and not self.busy & set(below)
            )

        self._use("toggle_dry_head", state.along(name := self._stretch(stays_in_its_basin)))
        self.busy |= set(state.below(state.ends[name][1]))
        return set()

    def toggle_outlet(self):
        self._use(
            "toggle_outlet", self.state.xy[self._manhole(lambda name: len(self.state.below(name)) == 1)]
        )
        return set()

    def draw_collector(self):
        node = self._manhole(
            lambda name: len(self.state.at(name)) in (3, 4) and name not in self.state.on_mains
        )
        self._use("draw_collector", self._beside(node, 25), self.state.xy[node])
        return set()

    def draw_main(self):
        xy = self.state.mains[self.random.choice(sorted(self.state.mains))].copy()
        if self.busy & self.state.on_mains:
            raise IndexError
        self.busy |= self.state.on_mains
        xy[1:-1] += (0, -3)
        self._use("draw_main", *map(tuple, xy))
        return set()

    def adopt(self):
        table, name = self.dock.table, self._stretch(lambda name: not self.state.adopted[name])
        field, value = self.random.choice([("diameter_mm", 250), ("slope", 0.03), ("depth_up_m", 2.25)])
        table.select([table.model.sewers.stretches.id.tolist().index(name)])
        table.field.setCurrentIndex(list(ADOPTABLE).index(field))
        user.type_in(table.value.lineEdit(), str(value))
        user.click(table.button)
        self.expected[name] = {field: value}
        return {("values", name)}

    def verify(self, system):
        old, new, touched = self.state, State(system), self.touched
        assert not self.dock.runs.has_failed, village.listed(self.dock)
        for name, xy in old.xy.items():
            if ("place", name) in touched:
                assert 0 < np.hypot(*np.subtract(new.xy[name], xy)) < 9
            elif ("manhole", name) not in touched:
                assert new.xy[name] == xy, name
        for name, ends in old.ends.items():
            if ("stretch", name) not in touched:
                assert new.ends[name] == (ends[::-1] if ("way", name) in touched else ends), name
                if ("way", name) not in touched:
                    assert new.adopted[name] == self.expected.get(name, old.adopted[name]), name
        assert new.stations == old.stations
        names = {("manhole", name) for name in new.xy} | {("stretch", name) for name in new.ends}
        assert not names & self.retired
        self.retired |= (
            {("manhole", name) for name in old.xy} | {("stretch", name) for name in old.ends}
        ) - names
        self.state, self.touched, self.busy, self.expected = new, set(), set(), {}


def open_town(folder):
    """Open Two Basins with its mains unnamed, so that its stations have only their history to go by."""
    from sangis.exchange import open_project

    shutil.copytree(user.ROOT / "sample_data" / "two_basins", folder)
    mains = QgsVectorLayer(str(folder / "force_mains.shp"))
    mains.dataProvider().changeAttributeValues(
        {fid: {mains.fields().indexOf("station"): None} for fid in (0, 1)}
    )
    del mains
    dock = user.dock()
    open_project(dock.draft, folder)
    tables = [
        {"name": name, "pumps": {"flow_ls": flow}, "surge": {"enabled": False}}
        for name, flow in FLOWS_LS.items()
    ]
    dock.draft.set_value("station", tables)
    return dock


def reopen(dock, folder, how):
    dock.save()
    QgsProject.instance().write(str(folder / "map.qgz"))
    user.new_project()
    dock.commands.open() if how == "toml" else QgsProject.instance().read(str(folder / "map.qgz"))
    user.finish()
    user.click(dock.after["table"])
    user.pause(0.1)


def test_no_untouched_name_adopted_value_or_station_setting_changes(tmp_path, monkeypatch):
    folder, dock = tmp_path / "town", open_town(tmp_path / "town")
    for name in ("getOpenFileName", "getSaveFileName"):
        monkeypatch.setattr(QFileDialog, name, lambda *_arguments: (str(folder / "project.toml"), ""))
    reviser = Reviser(dock, int(os.environ.get("SANGIS_SEED", 1)))
    user.click(dock.after["table"])
    user.pause(0.1)
    kinds, done, chance = (
        [*dock.tools.buttons, "adopt", "adopt", "move_manhole"],
        Counter(),
        reviser.random.random,
    )
    queue = []
    while sum(done[kind] for kind in set(kinds)) < EDITS:
        queue = queue or reviser.random.sample(kinds, len(kinds))
        kind, steps = queue.pop(), len(dock.history.done)
        try:
            touched = getattr(reviser, kind)()
        except IndexError:  # nothing fit for it is left until the next run
            continue
        assert len(dock.history.done) == steps + 1, kind
        done[kind] += 1
        if kind != "adopt" and chance() < 0.2:
            user.press("Ctrl+Z")
            done["undo"] += 1
        else:
            reviser.touched |= touched
        if kind != "adopt" and done["toml"] + done["qgz"] < sum(done[each] for each in set(kinds)) // 11:
            reopen(dock, folder, how := ("toml", "qgz")[(done["toml"] + done["qgz"]) % 2])
            done[how] += 1
        if kind == "adopt" or chance() < 0.35:
            reviser.verify(user.finish() if kind == "adopt" else user.run())
            done["run"] += 1
    reviser.verify(user.run())
    assert {name: flow for name, (_node, flow) in reviser.state.stations.items()} == FLOWS_LS
    assert min(done[each] for each in (*kinds, "undo", "toml", "qgz", "run")) >= 2, done
    assert sum(map(bool, reviser.state.adopted.values())) >= 5
