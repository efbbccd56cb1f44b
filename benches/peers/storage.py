"""Correlated wind and battery sizing in NumPy, by the method of Kazari, Oraee and Pal, wakes off.

    storage.py SPEED DIRECTION REALISATIONS COLUMNS ROWS

A tilted grid as at Kentish Flats (6 by 5); 2 h at 10 s; turbulence intensity 0.05; round-trip efficiency 0.9.
"""
import json
import resource
import sys
import time

import numpy as np

PERIOD, STEP, HUB, RADIUS, LENGTH, TI, BAND = 7200, 10, 70.0, 45.0, 340.2, 0.05, 0.04
V90_KW = [0, 0, 0, 0, 77, 190, 353, 581, 886, 1273, 1710, 2145, 2544, 2837, 2965, 2995] + [3000] * 10


def farm_power(speed: float, direction: float, count: int, grid: tuple[int, int], rng: np.random.Generator) -> np.ndarray:
    """Per-unit farm power, time by realisation."""
    east, north = (a.ravel() for a in np.meshgrid(np.arange(grid[0]) * 700.0, np.arange(grid[1]) * 700.0))
    east = east + (2800 - north) / 2800 * 1400
    angle = np.radians(270 - direction)
    along, across = east * np.cos(angle) + north * np.sin(angle), north * np.cos(angle) - east * np.sin(angle)
    samples = PERIOD // STEP
    f = np.arange(1, samples // 2) / PERIOD
    high = (TI * speed) ** 2 * 2 * LENGTH / speed / (1 + 6 * LENGTH * f / speed) ** (5 / 3)
    low = (0.0046 * speed) ** 2 * HUB / speed / ((HUB * f / speed) ** (5 / 3) * (1 + 100 * HUB * f / speed))
    rotor = (1 + (np.hypot(f, 0.12 * speed / LENGTH) / (np.sqrt(2) / 12 * speed / RADIUS)) ** (4 / 3)) ** -1.5
    decay = np.hypot(4 * (along - along[:, None]), speed / 2 * (across - across[:, None]))
    factor = np.linalg.cholesky(np.exp(-decay * f[:, None, None] / speed))
    noise = (factor @ rng.normal(size=(len(f), len(east), 2 * count))).view(complex) / np.sqrt(2)
    delay = np.exp(-2j * np.pi * f[:, None] * along / speed)
    spectrum = noise * (delay * np.sqrt((high + low) * rotor / PERIOD)[:, None])[..., None]
    wind = speed + np.fft.irfft(np.pad(spectrum, ((1, 1), (0, 0), (0, 0))), samples, axis=0) * samples
    return np.interp(wind, np.arange(26), V90_KW, right=0).mean(1) / 3000


def size(power: np.ndarray) -> dict[str, float]:
    """Ratings for periodic power, time by realisation."""
    half = len(power) // 2
    error = np.repeat([power[half:].mean(0), power[:half].mean(0)], half, axis=0) - power
    discharge = np.sign(error) * np.maximum(abs(error) - BAND, 0)
    rating = np.quantile(abs(discharge).max(0), 0.9)
    limited = np.clip(discharge, -rating, rating)
    drawn = np.cumsum(np.where(limited > 0, limited / 0.9**0.5, limited * 0.9**0.5), 0) * STEP / 3600
    swing = np.ptp(np.pad(drawn, ((1, 0), (0, 0))), axis=0)
    index = 100 * abs(error)[abs(error) > BAND].mean()
    return {"power_pu": float(rating), "energy_puh": float(np.quantile(swing, 0.9)), "pfi_percent": float(index)}


def main() -> None:
    speed, direction = map(float, sys.argv[1:3])
    count, columns, rows = map(int, sys.argv[3:6])
    rng, start = np.random.default_rng(0), time.perf_counter()
    batches = (min(100, count - done) for done in range(0, count, 100))
    ratings = size(np.hstack([farm_power(speed, direction, batch, (columns, rows), rng) for batch in batches]))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(json.dumps({**ratings, "seconds": time.perf_counter() - start, "peak_mb": peak_mb}))


if __name__ == "__main__":
    main()
