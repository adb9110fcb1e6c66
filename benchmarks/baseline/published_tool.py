"""The baseline's frame under its records, analysed by opseestools with that tool's defaults.

python published_tool.py FOLDER
"""

import json
import sys
from pathlib import Path

import numpy as np
from script import G, build, joint


def main(folder):
    from opseestools import analisis

    study = json.loads((folder / "study.json").read_text())
    frame, motions, found = study["frame"], np.load(folder / "motions.npz"), []
    roof, file = joint(len(frame["storey_heights"]), 1), folder / "record.txt"
    for record in study["records"]:
        samples, dt = motions[record["name"]], record["dt"]
        np.savetxt(file, samples)
        build(frame)
        shaking = str(file), dt, len(samples), dt, study["scale"] * G
        times, sways = analisis.dinamicoIDA2(*shaking, frame["damping_ratio"], roof, 1)
        found.append(np.abs(sways).max() if len(times) >= len(samples) else None)
    (folder / "answer.json").write_text(json.dumps({"found": found}))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
