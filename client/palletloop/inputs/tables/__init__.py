"""Station tables: headings → columns → rows → entries → stations."""
