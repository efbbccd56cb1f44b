"""Times OpenFOAM's pimpleFoam on Taylor and Green's vortex, without the making of its mesh.

    pimple.py CELLS STEPS TIME_STEP

It has Smagorinsky's model, central differences, and two corrections of the pressure in a step.
Prints JSON: `seconds` and the last `energy`, or under `lacking` what is not there.
"""

from __future__ import annotations

import json
import shutil
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from openfoam import run

SIDES = {
    "west": ("east", "0 4 7 3"),
    "east": ("west", "1 2 6 5"),
    "south": ("north", "0 1 5 4"),
    "north": ("south", "3 7 6 2"),
    "bottom": ("top", "0 3 2 1"),
    "top": ("bottom", "4 5 6 7"),
}

SCHEMES = """
ddtSchemes { default backward; }
gradSchemes { default Gauss linear; }
divSchemes { default Gauss linear; }
laplacianSchemes { default Gauss linear orthogonal; }
interpolationSchemes { default linear; }
snGradSchemes { default orthogonal; }
"""

SOLUTION = """
solvers
{
    p { solver GAMG; smoother GaussSeidel; tolerance 1e-5; relTol 0.1; }
    pFinal { $p; relTol 0.01; }
    "U.*" { solver smoothSolver; smoother symGaussSeidel; tolerance 1e-6; relTol 0; }
}
PIMPLE { nOuterCorrectors 1; nCorrectors 2; pRefCell 0; pRefValue 0; }
"""


def write(path: Path, body: str, kind: str = "dictionary") -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n{body}\n")


def write_field(path: Path, kind: str, dimensions: str, values: str) -> None:
    sides = 'boundaryField { ".*" { type cyclic; } }'
    write(path, f"dimensions [{dimensions} 0 0 0 0];\ninternalField {values};\n{sides}", kind)


def write_case(folder: Path, cells: int, steps: int, time_step: float) -> None:
    corners = "(0 0 0) (1 0 0) (1 1 0) (0 1 0) (0 0 1) (1 0 1) (1 1 1) (0 1 1)"
    sides = " ".join(
        f"{name} {{ type cyclic; neighbourPatch {other}; faces (({face})); }}" for name, (other, face) in SIDES.items()
    )
    block = f"hex (0 1 2 3 4 5 6 7) ({cells} {cells} {cells}) simpleGrading (1 1 1)"
    write(
        folder / "system/blockMeshDict",
        f"scale {2 * np.pi}; vertices ({corners}); blocks ({block}); boundary ({sides});",
    )
    write(
        folder / "system/controlDict",
        f"startFrom startTime; startTime 0; stopAt endTime; endTime {steps * time_step}; deltaT {time_step};"
        f"writeControl timeStep; writeInterval {steps}; writeFormat binary;",
    )
    write(folder / "system/fvSchemes", SCHEMES)
    write(folder / "system/fvSolution", SOLUTION)
    write(folder / "constant/transportProperties", f"transportModel Newtonian; nu {1 / 1600};")
    write(
        folder / "constant/turbulenceProperties",
        "simulationType LES; LES { LESModel Smagorinsky; turbulence on; delta cubeRootVol; }",
    )

    centres = (np.arange(cells) + 0.5) * 2 * np.pi / cells
    z, y, x = (axis.ravel() for axis in np.meshgrid(centres, centres, centres, indexing="ij"))
    speeds = zip(np.sin(x) * np.cos(y) * np.cos(z), -np.cos(x) * np.sin(y) * np.cos(z))
    vectors = "\n".join(f"({u:.9f} {v:.9f} 0)" for u, v in speeds)
    write_field(folder / "0/U", "volVectorField", "0 1 -1", f"nonuniform List<vector> {cells**3} ({vectors})")
    write_field(folder / "0/p", "volScalarField", "0 2 -2", "uniform 0")
    write_field(folder / "0/nut", "volScalarField", "0 2 -1", "uniform 0")


def timed(cells: int, steps: int, time_step: float) -> dict[str, Any]:
    if shutil.which("pimpleFoam") is None:
        return {"lacking": "pimpleFoam is not installed"}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_case(folder, cells, steps, time_step)
        run("blockMesh", folder)
        start = time.perf_counter()
        run("pimpleFoam", folder)
        seconds = time.perf_counter() - start
        (last,) = (path for path in folder.glob("*/U") if path.parent.name != "0")
        numbers = last.read_bytes().split(f"\n{cells**3}\n(".encode(), 1)[1]
        return {"seconds": seconds, "energy": 1.5 * float(np.mean(np.frombuffer(numbers, count=3 * cells**3) ** 2))}


if __name__ == "__main__":
    print(json.dumps(timed(int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]))))
