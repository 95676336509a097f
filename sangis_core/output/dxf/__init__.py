"""design.dxf: the plan and the profiles, for CAD."""
