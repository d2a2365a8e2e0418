"""Cut a lesson down to its explorers, each under its heading and its question."""

import re
from typing import Any

from ._lessons import Notebook


def explorers_alone(lesson: Notebook) -> Notebook:
    """Return a notebook that runs the lesson unseen, as far as its last explorer."""
    from nbformat import v4

    code, shown, text, needed = [], [], "", 0
    for cell in lesson["cells"]:
        source = "".join(cell["source"])
        if cell["cell_type"] == "markdown":
            text += f"\n\n{source}"
        elif "nbval-ignore-output" not in cell["metadata"].get("tags", []):  # timings take long
            code.append(source)
            if _shows_explorer(cell):
                name, needed = source.splitlines()[-1], len(code)
                shown += [v4.new_markdown_cell(_caption(text)), v4.new_code_cell(name)]
    title = text.strip().partition("\n")[0]
    setup = v4.new_code_cell("\n\n".join(["%%capture", *code[:needed], "pass"]))
    metadata = lesson["metadata"] | {"title": title.lstrip("# ")}
    return dict(
        v4.new_notebook(cells=[v4.new_markdown_cell(title), setup, *shown], metadata=metadata)
    )


def _shows_explorer(cell: dict[str, Any]) -> bool:
    texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", []))
    return any("".join(text).startswith("Explorer at") for text in texts)


def _caption(text: str) -> str:
    """Return the last heading in `text`, and the paragraph under it that asks for a prediction."""
    *_, heading, section = re.split(r"^#+ (?:\d+\. )?(.+)$", text, flags=re.MULTILINE)
    questions = [part for part in section.split("\n\n") if part.startswith("**Predict:**")]
    return "\n\n".join([f"## {heading}", *questions[-1:]])
