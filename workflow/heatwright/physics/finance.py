"""The value of money over time. Payments fall due at the end of each year, investments at the start of the first."""

import numpy as np


def annuity(rate: float, years: float) -> float:
    """The yearly payment that repays an investment of 1 in `years`."""
    return 1 / years if rate == 0 else float(-rate / np.expm1(-years * np.log1p(rate)))


def discount_factors(rate: float, years: int) -> np.ndarray:
    """The present value of 1 paid in each of the years 1 to `years`."""
    return (1 + rate) ** -np.arange(1.0, years + 1)


def payback_years(investment: float, savings: np.ndarray) -> float:
    """When the undiscounted yearly savings have repaid the investment; the last saving goes on. NaN if never."""
    owed = investment
    for year, saving in enumerate(savings):
        if owed <= 0 and saving >= 0:
            return float(year)
        if 0 < owed <= saving:
            return year + float(owed / saving)
        owed -= saving
    return len(savings) + max(float(owed), 0.0) / float(savings[-1]) if savings[-1] > 0 else float("nan")


def internal_rate(cash_flows: np.ndarray) -> float:
    """The rate at which the flows of years 0, 1, ... are worth nothing. NaN unless there is exactly one."""
    if cash_flows[0] >= 0:
        return float("nan")
    roots = np.polynomial.polynomial.polyroots(np.trim_zeros(cash_flows, "b"))
    factors = roots[(np.abs(roots.imag) < 1e-9) & (roots.real > 0)].real
    return float(1 / factors[0] - 1) if len(factors) == 1 else float("nan")
