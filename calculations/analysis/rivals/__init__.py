"""Why a system differs: rival calculations, tried on a sample of a check's results and then on all of them.

A judged check goes in, and gains explanations. If every wrong amount is what the formula gives from a price in cents,
the explanation is "F.5.3.1: PIMB 100 times too large".

`search` tries the rivals and names the best. They come from `rival` (a slip in a formula), `rounding`, `data` (a wrong
input) and `stale` (an old one), and only for the paragraphs that `suspects` picks.
"""
