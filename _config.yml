title: "linefields: the fields of power lines"
author: the linefields developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [.venv, _build, .pytest_cache, .hypothesis, .mypy_cache, .ruff_cache, "**.ipynb_checkpoints"]

execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: error

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
  local_extensions:
    site_extension: tools
  recursive_update: true
  config:
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    html_show_search_summary: false  # it fetches pages, which file:// forbids
    myst_heading_anchors: 3
    bibtex_default_style: unsrt
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false  # keeps parameters that share a description together
    toc_object_entries: false
    html_static_path: [book/_static]
    html_css_files: [book.css, print.css]
    html_js_files: [anchors.js]
    html_theme_options:
      navbar_persistent: []  # the default hides a second header, which kills the phone menu
      home_page_in_toc: true
