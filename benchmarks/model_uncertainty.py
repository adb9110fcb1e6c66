"""Every method of propagation on the bridge column, with the variables of Ugurhan et al.

python benchmarks/model_uncertainty.py FOLDER [RECORDS] [SAMPLES]
"""

import sys
from pathlib import Path

import orchestrator

CAMPAIGN = """\
model = {{ use = "bridge-column", form = "lumped" }}
records = {{ use = "p695-far-field", components = "first", first = {records} }}
analysis = {{ method = "ida" }}
output = {{ histories = false }}
uncertainty = {{ {uncertainty} }}
"""

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    records, samples = (int(word) for word in [*sys.argv[2:], *("22", "100")[len(sys.argv) - 2 :]])
    folder.mkdir(exist_ok=True)
    methods = {"none": ""}
    for method in ("fosm", "mvfosm", "response-surface", "neural-network", "lhs", "monte-carlo"):
        sampled = f", samples = {samples}" * (method in ("lhs", "monte-carlo"))
        methods[method] = f'preset = "ugurhan", method = "{method}"{sampled}'
    for method, keys in methods.items():
        (folder / "campaign.toml").write_text(CAMPAIGN.format(records=records, uncertainty=keys))
        summary = orchestrator.run(folder / "campaign.toml", progress=False)
        fit, runs = summary.limit_states["collapse"], summary.runs
        error = fit.uncertainty and fit.uncertainty.surrogate_error
        print(
            f"{method}: median {fit.median}, beta {fit.beta}, {fit.basis}; error {error}; "
            f"{runs.total} runs, {runs.reused} reused, {runs.nonconverged} non-converged",
            fit.reason or "",
            flush=True,
        )
