"""Water hammer: the simulation and the choice of protection."""
