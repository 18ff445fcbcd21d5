"""Raw files to tables, and tables to values over known intervals of real time."""
