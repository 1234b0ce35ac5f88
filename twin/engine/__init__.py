"""The engine and turbocharger surrogate.

`cylinders` and `turbomachinery` are plain arithmetic on floats, arrays or symbols. `Engine` ties them
together with its lags and limits. It is stepped in Python, and the optimiser traces the same code.
"""
