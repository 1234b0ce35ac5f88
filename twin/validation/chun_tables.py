"""The two optima of Chun (2020), in our names. States that repeat a neighbour, or have no flow, are left out."""

State = tuple[int, str, float, float, float, float | None]
"""Its number, our port, kg/s, °C, kJ/kg and % LiBr."""

VARIABLES = {  # tables 13 and 12: greatest profit, least cost per ton
    "design.cooling_kW": (1676.109, 2174.593),
    "hot_split.share_pct": (35.4, 100),
    "high_desorber.water_drop_K": (19.694, 0.002),
    "auxiliary_desorber.water_drop_K": (0.001, 6.369),
    "auxiliary_absorber.approach_K": (3.798, 5.007),
    "absorber.approach_K": (1.628, 3.339),
    "condenser.approach_K": (1.888, 6.95),
    "evaporator.approach_K": (1.259, 6.81),
    "high_desorber.approach_K": (9.24, 1.0),
    "auxiliary_desorber.approach_K": (16.636, 15.719),
    "desorber.approach_K": (8.952, 11.338),
    "high_solution_hx.effectiveness": (0.392, 0.085),
    "auxiliary_solution_hx.effectiveness": (0.019, 0.001),
    "solution_hx.effectiveness": (0.0005, 0.016),
    "desorber.pressure_kPa": (3.2, 3.6),
}

SINGLE_EFFECT_STATES: list[State] = [  # table 20
    (1, "absorber.solution_out", 7.744, 33.4, 80.948, 54.1),
    (3, "solution_hx.weak_out", 7.744, 33.5, 80.977, 54.1),
    (4, "desorber.solution_out", 7.029, 66.4, 167.201, 59.6),
    (5, "solution_hx.strong_out", 7.029, 66.3, 167.169, 59.6),
    (15, "condenser.condensate", 0.714, 39.3, 164.387, None),
    (17, "evaporator.vapour", 0.714, 5.7, 2511.072, None),
    (18, "high_desorber.vapour", 0.714, 71.3, 2632.787, None),
    (19, "high_solution_hx.weak_out", 6.308, 50.4, 115.857, 54.1),
    (20, "high_desorber.solution_out", 5.594, 85.8, 211.132, 61.0),
    (21, "high_solution_hx.strong_out", 5.594, 65.3, 171.798, 61.0),
    (24, "high_desorber.water_out", 28.177, 75.3, 315.531, None),
    (25, "desorber.water_out", 9.964, 73.0, 305.686, None),
    (28, "absorber.water_out", 177.454, 35.0, 146.682, None),
]

HALF_EFFECT_STATES: list[State] = [  # table 19
    (1, "absorber.solution_out", 8.326, 35.2, 101.252, 58.5),
    (3, "solution_hx.weak_out", 8.326, 35.8, 102.502, 58.5),
    (4, "desorber.solution_out", 7.386, 83.7, 235.359, 65.9),
    (5, "solution_hx.strong_out", 7.386, 82.9, 233.95, 65.9),
    (7, "desorber.vapour", 0.94, 66.2, 2623.783, None),
    (8, "auxiliary_absorber.solution_out", 4.536, 39.0, 80.969, 40.3),
    (10, "auxiliary_solution_hx.weak_out", 4.536, 39.0, 81.027, 40.3),
    (11, "auxiliary_desorber.solution_out", 3.596, 71.2, 154.749, 50.8),
    (12, "auxiliary_solution_hx.strong_out", 3.596, 71.2, 154.676, 50.8),
    (14, "auxiliary_desorber.vapour", 0.94, 57.3, 2605.844, None),
    (15, "condenser.condensate", 0.94, 44.3, 185.558, None),
    (17, "evaporator.vapour", 0.94, 0.2, 2500.868, None),
    (25, "desorber.water_out", 98.638, 86.9, 364.267, None),
    (26, "auxiliary_desorber.water_out", 98.638, 80.6, 337.527, None),
    (28, "absorber.water_out", 352.945, 34.0, 142.652, None),
    (29, "auxiliary_absorber.water_out", 352.945, 35.8, 150.173, None),
]
