"""The HTTP API: a module for each subject, with its `router` and its schemas. Times are ISO 8601 with an offset.

Whatever is under /api needs a login where there are logins. A route that changes something takes an `Operator`.
"""
