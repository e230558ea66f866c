"""Prints the calls in which the two forms of a loop differ, and how many went each way."""

import json
import random
import sys

import loops
import numpy as np

seed, count = map(int, sys.argv[1:])
dice = random.Random(seed)
cells = np.arange(24, dtype="i4") ** 2


def integer(bits):
    """A small number, or one beside a place where something wraps."""
    places = [0, 0, 0, 2**31, -(2**31), 2**32, 2**61, 2**62, 2**63]
    value = dice.choice(places) + dice.randint(-6, 12)
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def outcome(name, args):
    try:
        return getattr(loops, name)(cells, np.array(args, "i8"))
    except IndexError as error:
        return str(error).split()[2]


found = {"wrong": [], "ran": 0, "stopped": 0}
for at in range(count):
    for _ in range(2000):
        args = [integer(bits) for bits in (32, 32, 64, 64)]
        right = outcome(f"each{at}", args)
        found["stopped" if isinstance(right, str) else "ran"] += 1
        if outcome(f"ahead{at}", args) != right:
            found["wrong"].append([at, str(args)])
print(json.dumps(found))
