"""The report as an Excel workbook, which opens again as the project."""
