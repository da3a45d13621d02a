"""The control table as text, CSV, a workbook and a printable page."""
