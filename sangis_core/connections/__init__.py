"""House connections: one from each building or lot to a collector that can serve it.

``sites`` finds what is to be connected, ``ways`` the lines that it may take, and ``design`` chooses.
``deepening`` lowers collectors for low houses, as far as the settings allow.
"""
