"""The least-cost method: diameters, inverts and in-line lifts chosen over the whole tree."""
