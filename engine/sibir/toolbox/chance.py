"""Random numbers for kernels, from a state that the caller owns, so that a search can be repeated."""

import numpy as np

from sibir.compiled import inlined
from sibir.toolbox.inputs import Longs


def new_dice(seed: int = 1) -> Longs:
    return np.array([seed], np.int64)


@inlined
def roll(dice: Longs, sides: int) -> int:
    dice[0] = dice[0] * 6364136223846793005 + 1442695040888963407
    return int(((dice[0] >> 33) & 0x7FFFFFFF) % sides)
