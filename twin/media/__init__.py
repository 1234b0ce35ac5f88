"""Properties as pure functions of floats, arrays or symbols, in K, Pa, kg and J.

A number outside a function's range raises `twin.InputError`. Symbols cannot be checked, so models
bound their states and declare cautions instead.
"""

from twin.media import ammonia_water, exhaust, humid_air, libr, refrigerants, water

__all__ = ["ammonia_water", "exhaust", "humid_air", "libr", "refrigerants", "water"]
