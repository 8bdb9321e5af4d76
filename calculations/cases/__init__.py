"""Testers' files in; typed tables out.

From a file with the row `GU_1, 03/02/2024 10:30, "1,250.5", 62.5` under `Unit, Period, QM, system CIMB`, `read_cases`
gives an input QM of exactly 1250.5 and a system value of CIMB, each keyed by a number for the unit and by the period's
minute in UTC. Anything that cannot be read is refused, with its file, row and column.

`read` calls the stages in order:

    plan    which sheets and columns to read, and what each means (`formats`, `shapes`, `headers`, `layout`)
    load    each sheet's values as exact numbers, a block at a time (`blocks`, `cells`)
    keys    key columns as labels, whole numbers or times (`periods`, `instants`, `clocks`)
    axes    one numbering of each key's members, for all the tables
    stack   one column for each input, from all the tables that give it
"""
