"""What a colour is for. Each theme gives it a shade, so a figure can name one without loading Qt."""

from enum import Enum, auto


class Ink(Enum):
    MAIN = auto()
    SECOND = auto()
    THIRD = auto()
    FOURTH = auto()
    MUTED = auto()
    TARGET = auto()
    LIMIT = auto()
    DATA = auto()
