"""The one reader of tables: text files, workbooks, and cells pasted from a spreadsheet."""
