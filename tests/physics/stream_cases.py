"""Streams for the physics tests."""

from heatwright.physics.streams import Stream


def hot(t_supply, t_target, heat_kw, dt=5.0, name="hot", **more):
    return Stream(name, t_supply, t_target, heat_kw, "hot", dt, **more)


def cold(t_supply, t_target, heat_kw, dt=5.0, name="cold", **more):
    return Stream(name, t_supply, t_target, heat_kw, "cold", dt, **more)


def random_streams(rng, count, optional_share=0.0, **more):
    """On a coarse grid, so that ends coincide and phase changes meet."""
    streams = []
    for index in range(count):
        low, high = sorted(10.0 * rng.integers(2, 14, 2))
        high = low if rng.random() < 0.25 else high
        given = {"name": f"s{index}", "optional": bool(rng.random() < optional_share), **more}
        load = float(rng.integers(1, 100))
        streams.append(hot(high, low, load, **given) if rng.random() < 0.5 else cold(low, high, load, **given))
    return streams


# Kemp, Pinch Analysis and Process Integration, 2nd ed., the four-stream example.
FOUR = [cold(20, 135, 230), hot(170, 60, 330), cold(80, 140, 240), hot(150, 30, 180)]

# Nemet 2014, Table 2: supply, target, kW, start hour and end hour.
HOSPITAL = [
    (25, 55, 17.3, 20, 24), (55, 85, 18, 20, 24), (33, 60, 12, 0, 24), (25, 60, 15, 6, 17),
    (82, 121, 34.1, 20, 24), (25, 28, 23.1, 6, 15), (80, 100, 32, 6, 20), (18, 25, 41.1, 0, 24),
    (21, 121, 5, 6, 17), (15, 25, 88, 0, 24), (15, 45, 25, 0, 24), (15, 45, 65, 6, 20),
]  # fmt: skip

# Wallerand et al., Table E.13, after Becker.
DAIRY = [
    hot(6, 4, 76, 2), cold(4, 66, 2356, 2), cold(66, 86, 676.4, 2), hot(86, 4, 2773.2, 2), cold(66, 98, 119.7, 2),
    hot(98, 4, 351.6, 2), cold(4, 70.3, 504, 2), cold(70.3, 70.3, 904.2, 1.2), cold(66.4, 66.4, 864.1, 1.2),
    cold(60.8, 60.8, 849.8, 1.2), hot(60.8, 4, 151.5, 2), hot(68.9, 68.9, 904.2, 1.2), hot(65.9, 65.9, 864.1, 1.2),
    hot(68.9, 15, 87.8, 2), hot(65.9, 15, 80.8, 2), hot(60.1, 60.1, 849.8, 1.2), hot(60.1, 15, 69.7, 2),
    cold(4, 94, 1026, 2), hot(94, 10, 957.6, 2), cold(4, 90, 817, 2), hot(90, 70, 190, 2), cold(15, 55, 167.2, 2),
    cold(58.7, 70, 188.6, 2), hot(65, 15, 104.5, 2), cold(67.5, 80, 209.5, 2), hot(75, 15, 125.4, 2),
    hot(5, 5, 300, 2),
]  # fmt: skip
