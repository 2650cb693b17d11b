"""A look inside a workbook before calamine reads it, for its true size and its error cells.

A few kilobytes can stand for billions of cells. calamine lays them all out, and where it finds no
memory it ends the process, which nothing can catch. It also gives #DIV/0! and its kin as empty.
"""
