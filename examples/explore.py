"""Look into a finished IDA: python explore.py demo-results"""

import sys

from matplotlib.figure import Figure

import orchestrator

results = orchestrator.open_results(sys.argv[1])
print(results.capacities.query("limit_state == 'collapse'").sort_values("im").to_string())
print("Median collapse PGA:", results.fit(im="PGA").limit_states["collapse"].median, "g")

standing = results.runs.query("outcome == 'completed'")
history = results.history(standing["id"][standing["peak_drift"].idxmax()])

figure = Figure(figsize=(10, 4), layout="constrained")
left, right = figure.subplots(1, 2)
results.plot("fragility", left)
history.set_index("time").filter(regex="^drift/").plot(ax=right, xlabel="Time (s)", ylabel="Drift")
figure.savefig("explore.png")
