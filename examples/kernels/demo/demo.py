"""Calls each example kernel, and prints the call and what it gives."""

import fractal
import image
import numpy as np
import particles
import vectors


def show(call: str, result: object) -> None:
    print(f">>> {call}\n{result}")


x = np.array([1, -2, 3, -4], np.float32)
show("x", x)
show("vectors.scale(x, 10)", vectors.scale(x, 10))
show("vectors.filter(x)", vectors.filter(x))
show("vectors.dot(x[::2], x[1::2])", vectors.dot(x[::2], x[1::2]))

spot = np.zeros((5, 5), np.float32)
spot[2, 2] = 1
show("image.laplacian(spot)", image.laplacian(spot))

swarm = np.array([(0, 10, 1, 0)], particles.Particle)
particles.advance(swarm, dt=0.5)
show("particles.advance(swarm, dt=0.5); swarm", swarm)

imaginary, real = np.mgrid[-1:1:1000j, -2:1:1500j].astype(np.float32)
inside = fractal.escape_times_parallel(real, imaginary) == 100
show("(fractal.escape_times_parallel(real, imaginary) == 100).mean()", inside.mean())

try:
    vectors.dot(x, x[:3])
except ValueError as error:
    show("vectors.dot(x, x[:3])", f"ValueError: {error}")
