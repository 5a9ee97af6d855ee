"""Builds the manual as a site: `sphinx-build docs build/manual`."""

import bootjack

project, release = "bootjack", bootjack.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
myst_heading_anchors = 3
default_role = "literal"
autodoc_default_options = {"members": True, "exclude-members": "__init__, __new__"}
autodoc_class_signature = "separated"
autodoc_typehints = "none"
# As parameters, several fields can share one description.
napoleon_custom_sections = [("Attributes", "params_style")]
