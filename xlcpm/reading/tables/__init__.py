"""Where the tables of a workbook are, and what each of their columns holds."""
