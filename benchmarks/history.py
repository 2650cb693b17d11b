"""How long a list of orders takes to become a history. Run: python -m benchmarks.history"""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from engine.files.history import HISTORY_FORM, read_history
from engine.tables.reader import read_table


def write_orders(file: Path, count: int) -> None:
    random = np.random.default_rng(0)
    columns = {
        "Order no": np.arange(count),
        "Date": np.datetime64("2023-01-01") + random.integers(0, 1000, count),
        "Customer": np.char.add("C", random.integers(0, 1000, count).astype(str)),
        "Product": np.char.add("P", random.integers(0, 200, count).astype(str)),
        "Quantity": random.integers(1, 100, count),
    }
    pd.DataFrame(columns).to_csv(file, index=False)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "orders.csv"
        for count in (100_000, 1_000_000):
            write_orders(file, count)
            start = time.process_time()
            read_table(file, HISTORY_FORM)
            between = time.process_time()
            read_history(file)
            table, whole = between - start, time.process_time() - between
            print(f"{count:,} orders: {whole:.1f} CPU seconds, of which the table {table:.1f}")


if __name__ == "__main__":
    main()
