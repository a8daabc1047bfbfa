"""The report: its template, its texts, and the data that fill them."""
