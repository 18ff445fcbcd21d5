"""Every hour of `dairy_hub` over growing horizons, against its typical days: python benchmarks/horizon.py [YEARS...]"""

import sys
import tempfile
from pathlib import Path

from measuring import solve, write_variant

PAPER_YEARS = 7


def main(folder: Path, horizons: list[int]) -> None:
    for years in horizons:
        horizon = {"economics.horizon.last_year": 2023 + years}
        measured, row = solve(write_variant("dairy_hub", folder, horizon | {"time.typical_days": "all"}), folder)
        print(f"{years:2} years: {measured}, cost {row.total_cost:,.0f}, gap {row.gap:.3%}, {row.status}")
        if years == PAPER_YEARS:
            measured, typical = solve(write_variant("dairy_hub", folder, horizon), folder)
            designed, replayed = (cost / row.total_cost - 1 for cost in (typical.total_cost, typical.replay_cost))
            print(
                f"  typical: {measured}, cost {designed:+.2%}, replayed {replayed:+.2%}, {typical.unmet_kwh} kWh unmet"
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), [int(years) for years in sys.argv[1:]] or [1, 2, 4, PAPER_YEARS, 10])
