# For conda and Binder. The packages are listed in pyproject.toml and pinned in constraints.txt.
name: linefields
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .[dev]
