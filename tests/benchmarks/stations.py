"""CPU time to design lift stations with nothing adopted, each with 1.5 km of main over a hill."""

import time

import numpy as np

from tests.station.stations import mapped

COUNT = 100


def main():
    start = time.process_time()
    for peak_ls in np.geomspace(1, 1000, COUNT).tolist():
        mapped(peak_ls, [0, 700, 1000, 1500], [100, 135, 110, 114])
    seconds = time.process_time() - start
    print(f"{COUNT} stations: {seconds:.2f} s, {1000 * seconds / COUNT:.1f} ms each")
