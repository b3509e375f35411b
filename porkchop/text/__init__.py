"""Values and tables, as text, HTML and JSON."""
