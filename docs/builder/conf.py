"""Sphinx's settings. `docs/build.py` gathers the sources and runs it."""

import porkchop

project = html_title = "porkchop-engine"
release = porkchop.__version__
language = "en"

extensions = ["myst_parser"]
myst_enable_extensions = ["deflist", "html_image"]
myst_heading_anchors = 4
smartquotes = False  # It would turn the two hyphens of a flag into a dash.

default_role = "py:obj"  # In a docstring, `Grid` becomes a link.
maximum_signature_line_length = 80
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = html_show_copyright = html_show_sphinx = False
html_show_search_summary = False  # A browser cannot fetch them from a site opened as files.
