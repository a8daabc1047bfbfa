"""What the notebooks share: reading tables, the page, and the recurring kinds of panel."""
