"""From the config to the list of figures, tables and jobs, before any job starts."""
