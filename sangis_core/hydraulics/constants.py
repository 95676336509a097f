"""Physical constants, rounded as the Brazilian standards round them."""

GRAVITY_MS2 = 9.81
WATER_WEIGHT_N_M3 = 1e4
SECONDS_PER_DAY = 86_400
ESTACA_M = 20.0
"""The step of Brazilian chainages."""
