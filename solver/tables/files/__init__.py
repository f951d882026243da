"""From a text file, a workbook or an AGS file to a table of text cells."""
