"""Cells in; exact numbers, times and labels out.

`(1,250.50)` is -1250.5 exactly (`numbers`), `Sat 3rd of Feb 2024 10am` is a time (`times`), and `Yes` in a column of
flags is 1 (`values`). A cell that is none of these is `Unreadable`, with a cause and a mend. Each distinct cell is read
once (`coded`), and a large file is read a column at a time (`bulk_labels`, `bulk_decimals`, `dressed_decimals`).
"""
