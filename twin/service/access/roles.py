"""What a login may do. An operator may also acknowledge and shelve alarms, and decide on advice."""

from enum import StrEnum


class Role(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
