"""The COP of a plain vapour cycle, from its states alone."""

from heatwright.physics.cycles import cycle_states


def cooling_cop(fluid, low, high, efficiency, subcooling=0.0):
    states = cycle_states(fluid, [low, high], efficiency, [0.0, subcooling])
    return (states.h_vapour[0] - states.h_subcooled[1]) / states.work[0, 1]
