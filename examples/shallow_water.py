"""Monitors the energy of a damped shallow-water run in a ring channel, whose bed is known only from soundings.

Run `python shallow_water.py energy.png` for the plot. It needs SciPy and Matplotlib.
"""

import sys

import numpy as np
from matplotlib.figure import Figure
from scipy.integrate import cumulative_simpson, solve_ivp
from scipy.interpolate import CubicSpline

import fasthomotopy as fh

equations = "h_t + D_x(h*u) = 0, u_t + u*u_x + g*(h_x + b'(x)) = -c*u*abs(u)/h + nu*D_x(h*u_x)/h"
law = fh.balance_law("h*u^2/2 + g*(h + b(x))^2/2", equations, dependent="h u")
print(law)

parts = [law.density, law.source, *(fh.on_solutions(rate, equations, dependent="h u") for rate in ("h_t", "u_t"))]
density, source, *rates = (fh.pack(part, dependent="h u").to_numpy() for part in parts)

# Made-up soundings, in metres below the still surface, one every 10 m. Put your own survey here.
soundings = np.array([2.0, 2.1, 1.9, 1.5, 1.1, 1.0, 1.3, 1.8, 2.2, 2.1, 2.0])
length, points = 100.0, 128
x = np.linspace(0, length, points, endpoint=False)
bed = CubicSpline(np.linspace(0, length, len(soundings)), -soundings, bc_type="periodic")
known = {"b": bed(x), "b_x": bed(x, 1), "g": 9.81, "c": 0.05, "nu": 0.5}
wave_numbers = 2j * np.pi * np.fft.rfftfreq(points, length / points)


def jets(state: np.ndarray) -> dict[str, np.ndarray]:
    found = {}
    for name, values in zip("hu", state.reshape(2, points), strict=True):
        for order, subscript in enumerate(["", "_x", "_xx"]):
            found[name + subscript] = np.fft.irfft(wave_numbers**order * np.fft.rfft(values), points)
    return found | known


hump = 0.3 * np.exp(-(((x - 20) / 6) ** 2))
times = np.linspace(0, 30, 301)
run = solve_ivp(
    lambda _, state: np.concatenate([rate(**jets(state)) for rate in rates]),
    times[[0, -1]],
    np.concatenate([hump - known["b"], 0 * x]),
    t_eval=times,
    rtol=1e-7,
    atol=1e-9,
)

# The channel is closed, so the flux cancels and the source alone changes the energy.
energy, power = (np.array([length * f(**jets(state)).mean() for state in run.y.T]) for f in (density, source))
lost = -cumulative_simpson(power, x=times, initial=0)
imbalance = np.abs(energy + lost - energy[0]).max() / energy[0]
print(f"{lost[-1] / energy[0]:.1%} of the energy is lost; the budget closes to {imbalance:.0e} of it")

figure = Figure(figsize=(10, 3.6), layout="constrained")
channel, budget = figure.subplots(1, 2)
channel.fill_between(x, known["b"], -2.5, color="tan")
channel.plot(bed.x, -soundings, "k.", label="soundings")
for step in (0, 60, 300):
    channel.plot(x, run.y[:points, step] + known["b"], label=f"surface at {times[step]:g} s")
channel.set(xlabel="x (m)", ylabel="height (m)", xlim=(0, length), ylim=(-2.5, 0.5))
channel.legend(loc="center left", fontsize="small")
for values, label in ((energy, "energy"), (lost, "lost to the source"), (energy + lost, "their sum")):
    budget.plot(times, values, label=label)
budget.set(xlabel="t (s)", ylabel="energy per density and width (m⁴/s²)", xlim=times[[0, -1]])
budget.legend(loc="center left")
if __name__ == "__main__":
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "energy.png", dpi=120)
