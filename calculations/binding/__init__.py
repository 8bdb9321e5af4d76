"""Formula trees and the tables' keys in; a typed plan, or a refusal, out.

Take `CIMB_ud = Σ_{γ∈d} PIMB_γ × QM_uγ`, with a table of QM by unit and period and one of PIMB by period. The plan says:
for each unit and day, run through the periods that the calendar puts in that day, read QM by unit and period, and read
PIMB by period. Nothing is calculated yet. With no column for PIMB, the refusal names it and the paragraph.

- `outline` chooses the formulas (`rules`, `variables`) and the column that supplies each other variable (`supply`).
- `survey` finds the members and relations that the tables name.
- `binder` refuses what is lacking (`shortfalls`), then resolves each subscript (`scope`, `symbols`) and range
  (`ranges`) by the rules in docs/notation.md.
- `results` says which result each row of expected or system values is.
"""
