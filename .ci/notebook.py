"""Run a notebook headless, and check both its fresh and its committed outputs."""
import base64
import re
import sys
import tempfile

import nbformat
from nbclient import NotebookClient

# A type declared in a cell must be able to implement one of the library's interfaces.
PENALTY = """
type square struct{}
func (square) Value(p float64) float64 { return p * p / 2 }
func (square) Derivative(p float64) float64 { return p }
func (square) Inverse(u float64) float64 { return u }
own := adapters.NewOTARIAdapter(adapters.Config{Penalty: square{}})
builtIn := adapters.NewOTARIAdapter(adapters.Config{Regularizer: otari.Quadratic})
check(own.Fit(source, target))
check(builtIn.Fit(source, target))
if math.Abs(own.Plan().Cost()/builtIn.Plan().Cost()-1) > 1e-4 { panic("the costs differ") }
"""


def faults(notebook):
    """Yield what is wrong with a notebook's outputs."""
    pictures, text = 0, ""
    for cell in notebook.cells:
        if cell.cell_type != "code":
            continue
        last, data = cell.source.splitlines()[-1], {}
        for output in cell.outputs:
            if output.output_type in ("error", "stream"):
                yield f"{last}: {output}"
            data.update(output.get("data", {}))
        text += data.get("text/plain", "")
        if re.match(r"plots\.(?!Head)", last):
            pictures += 1
            if not base64.b64decode(data.get("image/png", "")).startswith(b"\x89PNG"):
                yield f"{last}: no picture"
        elif (last == "adapter" or "plots.Head" in cell.source) and "<table" not in data.get("text/html", ""):
            yield f"{last}: no table"
    if pictures < 6:
        yield f"only {pictures} pictures"
    scores = re.search(r"without adaptation ([\d.]+)%, with it ([\d.]+)%", text)
    if not scores or float(scores[2]) <= float(scores[1]):
        yield f"adaptation did not improve the accuracy: {text}"
    elif f"loaded model {scores[2]}%" not in text:
        yield f"the loaded model scores differently: {text}"


def main(path, update=""):
    committed, fresh = (nbformat.read(path, as_version=4) for _ in range(2))
    fresh.cells.append(nbformat.v4.new_code_cell(PENALTY))
    with tempfile.TemporaryDirectory() as empty:
        NotebookClient(fresh, timeout=300, record_timing=False, resources={"metadata": {"path": empty}}).execute()
    found = list(faults(fresh))
    fresh.cells.pop()
    if update != "--update":
        found += [f"as committed, {fault}" for fault in faults(committed)]
    elif not found:
        nbformat.write(fresh, path)
    if found:
        sys.exit("\n".join(found))
    print(f"{path}: {len(fresh.cells)} cells are in order")


main(*sys.argv[1:])
