"""Run a notebook headless, and check both its fresh and its committed outputs."""
import base64
import os
import re
import sys
import time

import nbformat
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient

# A type declared in a cell must be able to implement one of the library's interfaces.
PENALTY = """
import ("math"; "github.com/go-otari/otari/otari")
type square struct{}
func (square) Value(p float64) float64 { return p * p / 2 }
func (square) Derivative(p float64) float64 { return p }
func (square) Inverse(u float64) float64 { return u }
own := adapters.NewOTARIAdapter(adapters.Config{Impute: true, Penalty: square{}})
builtIn := adapters.NewOTARIAdapter(adapters.Config{Impute: true, Regularizer: otari.Quadratic})
check(own.Fit(source, target))
check(builtIn.Fit(source, target))
if math.Abs(own.Plan().Cost()/builtIn.Plan().Cost()-1) > 1e-4 { panic("the costs differ") }
"""

# Each would run for many minutes.
ENDLESS = [
    "transform.NewModel(transform.Config{}).Fit(big, big)",
    "for { check(transform.NewModel(transform.Config{}).FitContext(context.Background(), transform.Sample{Points: big}, transform.Sample{Points: big})) }",
    "for { kept++; kept-- }",
]
BIG = """
import ("context"; "math/rand"; "gonum.org/v1/gonum/mat"; "github.com/go-otari/otari/transform")
func check(err error) { if err != nil { panic(err) } }
big, kept, model := mat.NewDense(200000, 40, nil), 42, transform.NewModel(transform.Config{})
cells := big.RawMatrix().Data
for k := range cells { cells[k] = rand.Float64() }
"""


def interrupt_faults():
    """Yield what goes wrong when cells are interrupted, as Jupyter's button does it."""
    manager, client = start_new_kernel(kernel_name="otari")
    try:
        client.execute(BIG)
        client.get_shell_msg(timeout=120)
        for code in ENDLESS:
            client.execute(code)
            time.sleep(2)
            manager.interrupt_kernel()
            reply = client.get_shell_msg(timeout=60)["content"]
            if "interrupted" not in reply.get("evalue", ""):
                yield f"{code}: {reply}"
            manager.interrupt_kernel()  # One between cells must not stop the next.
            time.sleep(0.2)
            client.execute('if kept < 42 { panic("lost") }; check(model.Fit(big.Slice(0, 99, 0, 3), big.Slice(99, 200, 0, 3)))')
            reply = client.get_shell_msg(timeout=60)["content"]
            if reply["status"] != "ok":
                yield f"after {code}: {reply}"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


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
    if not re.search(r"Adaptation is likely to help:.*The model is better", text, re.S):
        yield f"the verdict and the audit do not tell the story: {text}"
    if not re.search(r"batch: The 200 rows are like.*instruments: .* drifted .*height_m.*update: The 200 rows are like", text, re.S):
        yield f"the batches do not tell the story: {text}"
    if pictures != 5:
        yield f"{pictures} pictures"
    scores = re.search(r"without adaptation ([\d.]+)%, with it ([\d.]+)%.*with the labels ([\d.]+)%", text, re.S)
    if not scores or not float(scores[1]) + 10 < float(scores[2]) <= float(scores[3]):
        yield f"adaptation and the labels did not improve the accuracy: {text}"
    elif f"loaded model {scores[2]}%" not in text:
        yield f"the loaded model scores differently: {text}"


def main(path, update=""):
    committed, fresh = (nbformat.read(path, as_version=4) for _ in range(2))
    fresh.cells.append(nbformat.v4.new_code_cell(PENALTY))
    NotebookClient(fresh, timeout=300, record_timing=False, resources={"metadata": {"path": os.path.dirname(path)}}).execute()
    found = [*faults(fresh), *interrupt_faults()]
    fresh.cells.pop()
    if update != "--update":
        found += [f"as committed, {fault}" for fault in faults(committed)]
    elif not found:
        for output in (output for cell in fresh.cells for output in cell.get("outputs", [])):
            if "image/png" in output.get("data", {}):  # One copy of a picture is enough.
                output.data.pop("image/svg+xml", None)
                output.data.pop("text/html", None)
        nbformat.write(fresh, path)
    if found:
        sys.exit("\n".join(found))
    print(f"{path}: {len(fresh.cells)} cells are in order")


main(*sys.argv[1:])
