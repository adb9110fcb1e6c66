"""Runs in pelicun's environment: a damage assessment, or a reading of demands, for each request."""

import json
import sys
from pathlib import Path

import pandas as pd
from pelicun.assessment import Assessment

SIZE = 20_000
CUSTOM = {"Intensity Measure": {"Acronym": "IM", "UnitType": "unitless"}}


def assessed(file, components, demands, size):
    """The damage state of each component, in each realization."""
    assessment = Assessment({"PrintLog": False, "Seed": 1, "CustomDemandTypes": CUSTOM})
    assessment.demand.load_sample(demands)
    placed = {"Units": "ea", "Location": "0", "Direction": "1", "Theta_0": 1}
    assessment.asset.load_cmp_model({"marginals": pd.DataFrame(placed, index=components)})
    assessment.asset.generate_cmp_sample(size)
    assessment.damage.load_model_parameters([file], set(components))
    assessment.damage.calculate()
    quantities = assessment.damage.ds_model.sample
    return {
        name: sum(int(key[-1]) * column for key, column in quantities[name].items())
        for name in components
    }


def damage(file, label, unit, levels, states):
    """`states` is the number of limit states of each component."""
    exceeded = {name: [[] for _ in range(count)] for name, count in states.items()}
    for level in levels:
        demands = pd.DataFrame({f"{label}-0-1": [unit, *[level] * SIZE]}, ["Units", *range(SIZE)])
        for name, reached in assessed(file, list(states), demands, SIZE).items():
            for below, row in enumerate(exceeded[name]):
                row.append(float((reached > below).mean()))
    return exceeded


def sample(demands, file=None):
    """In SI units. With `file`, our fragility must find its demand there."""
    assessment = Assessment({"PrintLog": False})
    assessment.demand.load_sample(demands)
    read = assessment.demand.sample
    if file:
        assessed(file, ["building", "collapse"], demands, len(read))
    return {"-".join(key): column.tolist() for key, column in read.items()}


if __name__ == "__main__":
    requests = json.loads(Path(sys.argv[1]).read_text())
    answers = {k: (sample if "demands" in ask else damage)(**ask) for k, ask in requests.items()}
    Path(sys.argv[2]).write_text(json.dumps(answers))
