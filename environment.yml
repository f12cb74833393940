# conda env create -f environment.yml
name: pkvlib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - fonttools>=4.50
      - ipykernel>=6.29
      - jinja2>=3.1
      - jupyterlab>=4.2
      - markdown-it-py>=3
      - matplotlib>=3.10
      - mdit-py-plugins>=0.4
      - nbconvert>=7.16
      - numpy>=2
      - openpyxl>=3.1
      - pandas>=3
      - papermill>=2.7
      - polars>=2
      - psutil>=6
      - pyarrow>=18
      - pydantic>=2.10
      - pypandoc_binary>=1.17,<1.18
      - python-calamine>=0.5
      - pyyaml>=6
      - rich>=13
      - scipy>=1.13
      - statsmodels>=0.14.5
      - typer>=0.16
      - typst>=0.15.2,<0.16
      - xlsxwriter>=3.2
      - -e .
