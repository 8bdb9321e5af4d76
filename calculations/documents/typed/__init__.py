"""What people type or paste in the editor, to the drafting that is stored.

CFEE_uγ = IF(QM_uγ > 0, QM_uγ x 2, 0)

is cut into `tokens`, found among the prose by `finding`, and rewritten as LaTeX by `linear` and `excel`.
`text` does that for a whole paragraph. `spelling` goes the other way, for a text that is opened again.
`clipboard` reads what Word copies.
"""
