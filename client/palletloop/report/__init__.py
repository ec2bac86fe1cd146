"""What people read: the words and tables of a result, its HTML page, workbooks and plots."""
