"""Renders the committed sample report, and the README's picture of it. Needs poppler's pdftoppm."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.image
import numpy as np

ROOT = Path(__file__).resolve().parent.parent
PAGES = (3, 7)


def main() -> None:
    target = ROOT / "reports" / "beispiel"
    target.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([sys.executable, "-m", "pkvlib", "run", ROOT / "data" / "komfort", "--out", out], check=True)
        (run,) = Path(out).glob("KOMFORT/*")
        for name in ("bericht.pdf", "bericht.html", "nachrechnung.xlsx"):
            shutil.copyfile(run / name, target / name)
        for page in map(str, PAGES):
            subprocess.run(
                ["pdftoppm", "-r", "80", "-png", "-f", page, "-l", page, run / "bericht.pdf", Path(out) / "seite"],
                check=True,
            )
        pages = [matplotlib.image.imread(file) for file in sorted(Path(out).glob("seite*.png"))]
        framed = [np.pad(page, ((4, 4), (4, 4), (0, 0)), constant_values=0.8) for page in pages]
        matplotlib.image.imsave(ROOT / "docs" / "beispiel.png", np.hstack(framed), metadata={"Software": ""})


if __name__ == "__main__":
    main()
