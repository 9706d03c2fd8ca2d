site_name: fasthomotopy
site_description: Integrate expressions in unknown functions, invert divergences and find conservation laws
site_dir: build/site
strict: true
# Plain file names, so that the site also opens from disk.
use_directory_urls: false
exclude_docs: |
  site/*.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # Nothing is fetched from elsewhere.
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [site/formulas.css]
hooks: [docs/site/hooks.py]
watch: [README.md, src/fasthomotopy]

markdown_extensions:
  - admonition
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on GitHub.
      slugify: !!python/name:markdown.extensions.toc.slugify_unicode
  - pymdownx.highlight
  - pymdownx.superfences
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [dollar] }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            separate_signature: true
            line_length: 80
            show_overloads: false
            members_order: source
            filters: ["!^_"]

nav:
  - Overview: index.md
  - tutorial.md
  - Guide:
      - notation.md
      - output.md
      - inversion.md
      - nested.md
      - conservation-laws.md
      - gallery.md
      - symmetries.md
      - variational.md
      - modelling.md
      - complex-fields.md
      - lattices.md
      - data-files.md
      - backend.md
  - Reference:
      - api.md
      - command-line.md
      - limits.md
      - formats.md
  - Background:
      - method.md
      - how-the-searches-work.md
      - zero-test.md
      - performance.md
      - architecture.md
