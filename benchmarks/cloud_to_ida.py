"""Cloud to IDA beside a full IDA, on a library frame under the far-field records.

python benchmarks/cloud_to_ida.py FOLDER [MODEL]
"""

import sys
from pathlib import Path

import orchestrator

CAMPAIGN = """\
model = {{ use = "{model}" }}
records = {{ use = "p695-far-field" }}
analysis = {analysis}
limit_states = {{ near_collapse = {{ capacity = "near_collapse" }} }}
output = {{ histories = false }}
"""


def study(folder: Path, model: str, analysis: str):
    (folder / "campaign.toml").write_text(CAMPAIGN.format(model=model, analysis=analysis))
    return orchestrator.run(folder / "campaign.toml")


if __name__ == "__main__":
    folder, model = Path(sys.argv[1]), (sys.argv[2:] or ["haselton-4"])[0]
    folder.mkdir(exist_ok=True)
    ida = study(folder, model, '{ method = "ida" }')
    for name, full in ida.limit_states.items():
        short = study(folder, model, f'{{ method = "cloud-to-ida", limit_state = "{name}" }}')
        fit = short.limit_states[name]
        print(
            f"{name}: IDA {full.median:.3f} g, beta {full.beta:.2f}; Cloud to IDA {fit.median:.3f} "
            f"g ({fit.median / full.median - 1:+.1%}), beta {fit.beta:.2f}, in "
            f"{short.runs.total / 44:.2f} runs a record",
            flush=True,
        )
