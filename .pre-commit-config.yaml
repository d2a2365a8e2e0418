# pre-commit installs these tools from PyPI into environments of its own. See CONTRIBUTING.md.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: ruff check --force-exclude
        language: python
        additional_dependencies: ["ruff>=0.17,<0.18"]
        types_or: [python, jupyter]
      - id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
        language: python
        additional_dependencies: ["ruff>=0.17,<0.18"]
        types_or: [python, jupyter, markdown]
      - id: jupytext
        name: jupytext (each notebook matches its source)
        entry: python tools/check_pairs.py
        language: python
        additional_dependencies: ["jupytext>=1.16"]
        files: ^notebooks/.*\.(py|ipynb)$
