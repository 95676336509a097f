"""Reading a made-up workbook with the size and layout of Caixa's, and then again."""

import os
import random
import tempfile
from pathlib import Path
from time import process_time

from sangis_core.costs.sinapi import books
from tests.costs.caixa import reference_book, zipped

COMPOSITIONS, INPUTS, ANALYTIC_ROWS = 10_000, 5000, 130_000


def main():
    rng = random.Random(1)
    items = [
        {code: ("M", round(rng.uniform(1, 9000), 2)) for code in range(1, count + 1)}
        for count in (COMPOSITIONS, INPUTS)
    ]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"] = folder
        book = reference_book(Path(folder, "book.xlsx"), *items, analytic_rows=ANALYTIC_ROWS)
        file = Path(zipped(Path(folder, "sinapi.zip"), **{"SINAPI_Referência_2025_08.xlsx": book}))
        for run in ("first run (target 15)", "later runs"):
            books._read.cache_clear()
            start = process_time()
            count = sum(len(listing.items) for listing in books.listings_in(file, "SP", False))
            print(
                f"{file.stat().st_size / 1e6:.0f} MB, {count} prices, {run}: {process_time() - start:.1f} s"
            )
