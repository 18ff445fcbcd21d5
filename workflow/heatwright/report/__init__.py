"""From result tables to figures, HTML and Excel."""
