"""Radio tomographic imaging (Wilson and Patwari, 2010), as a Shadowfix method.

    shadowfix evaluate lab.shadowfix walk --method 'exec:python3 tomography.py'

It follows one person. docs/methods/exec.md describes the lines that it reads and writes.
"""

from __future__ import annotations

import csv
import json
import sys
from collections import defaultdict
from typing import Optional, TypedDict

import numpy as np

DECLARATION = {
    "type": "method",
    "summary": "radio tomographic imaging with NumPy",
    "needs": ["baseline"],
    "params": [
        {"name": "pixel", "help": "side of a pixel", "unit": "m", "default": 0.25, "min": 0.1, "max": 2},
        {"name": "width", "help": "excess path of a link's ellipse", "unit": "m", "default": 0.1, "min": 0.01},
        {"name": "alpha", "help": "weight of the regularisation", "default": 10, "min": 0.001},
        {"name": "threshold", "help": "least change of links that is a person", "unit": "dB", "default": 2, "min": 0},
    ],
}

# t, tx, rx, rssi, phase, freq_mhz
Reading = tuple[float, str, str, Optional[float], Optional[float], Optional[float]]


class Node(TypedDict):
    id: str
    x: Optional[float]
    y: Optional[float]


class Setup(TypedDict):
    nodes: list[Node]
    area: list[float]
    params: dict[str, float]
    baseline: str


def empty_room(path: str) -> dict[tuple[str, str, float], float]:
    """Returns the mean RSSI of each link on each frequency."""
    heard: defaultdict[tuple[str, str, float], list[float]] = defaultdict(list)
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            if row["rssi"]:
                heard[row["tx"], row["rx"], float(row["freq_mhz"] or 0)].append(float(row["rssi"]))
    return {key: float(np.mean(values)) for key, values in heard.items()}


class Tomography:
    def __init__(self, setup: Setup) -> None:
        self.params = setup["params"]
        self.empty = empty_room(setup["baseline"])
        place = {n["id"]: np.array([n["x"], n["y"]]) for n in setup["nodes"] if n["x"] is not None}
        links = sorted({(tx, rx) for tx, rx, _ in self.empty if tx in place and rx in place})
        self.row = {link: i for i, link in enumerate(links)}
        self.change = np.zeros(len(links))

        x0, y0, x1, y1 = setup["area"]
        side = self.params["pixel"]
        xs, ys = np.meshgrid(np.arange(x0 + side / 2, x1, side), np.arange(y0 + side / 2, y1, side))
        self.pixels = np.column_stack([xs.ravel(), ys.ravel()])

        # A link feels the pixels within an ellipse that has its two nodes as foci.
        reach = {name: np.linalg.norm(self.pixels - at, axis=1) for name, at in place.items()}
        weights = np.zeros((len(links), len(self.pixels)))
        for (tx, rx), i in self.row.items():
            length = max(float(np.linalg.norm(place[tx] - place[rx])), side)
            weights[i] = (reach[tx] + reach[rx] < length + self.params["width"]) / np.sqrt(length)
        self.inverse = np.linalg.solve(weights @ weights.T + self.params["alpha"] * np.eye(len(links)), weights).T

    def update(self, readings: list[Reading]) -> list[dict[str, str | float]]:
        for _, tx, rx, rssi, _, freq in readings:
            i, empty = self.row.get((tx, rx)), self.empty.get((tx, rx, freq or 0))
            if i is not None and empty is not None and rssi is not None:
                self.change[i] += 0.5 * (abs(empty - rssi) - self.change[i])
        if np.sort(self.change)[-3:].mean() < self.params["threshold"]:
            return []
        image = self.inverse @ self.change
        bright = self.pixels[image >= 0.9 * image.max()]
        x, y = bright.mean(axis=0)
        return [{"target": "1", "x": x, "y": y, "sigma": np.sqrt(bright.var(axis=0).sum()) + self.params["pixel"]}]


def main() -> None:
    print(json.dumps(DECLARATION), flush=True)
    for line in sys.stdin:
        message = json.loads(line)
        if message["type"] == "setup":
            method = Tomography(message)
        elif message["type"] == "update":
            print(json.dumps({"people": method.update(message["readings"])}), flush=True)


if __name__ == "__main__":
    main()
