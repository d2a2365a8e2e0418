# From the project's folder: conda env create -f environment.yml
name: sdlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=1.26
  - scipy>=1.12
  - threadpoolctl>=3.5
  - tqdm>=4.66
  - matplotlib>=3.8
  - pillow>=10.1
  - ipywidgets>=7.7.1
  - jupyterlab>=4.1
  - pytest>=8.4
  - pytest-xdist>=3.5
  - nbval>=0.11
  - numpydoc>=1.8
  - jupytext>=1.16
  - hatchling>=1.27
  - h5py>=3.10
  - meshio>=5.3.5
  - openpyxl>=3.1
  - sphinx>=8.1
  - myst-nb>=1.2
  - furo>=2024.8.6
  - sphinxcontrib-bibtex>=2.6.3
  - voila>=0.5.8
  - pip
  - pip:
      - pyuff>=2.5
      - pyyeti>=1.4.3
      - sphinx-mathjax-offline>=0.0.2
      - jupyterlite-core>=0.6.4,<0.7
      - jupyterlite-pyodide-kernel>=0.6.1,<0.7
      - playwright>=1.45
      - -e .
