"""One module for each section of the report. `contents` puts them in order."""
