"""The Code, the oracle and the system in; verdicts and explanations out.

Say the Code gives 500.00 for a unit and period, the tester expects 500.00, and the system has 490.00. The verdict is
"System diverges". If the text before some modification gives 490.00, that modification is the explanation.

`check.run_check` takes a `Request` through the stages, and returns an `Outcome`:

    read       setting     the request's files and texts       Setting
    bind       judging     formulas against those tables       Binding
    evaluate   judging     the Code's value of every result    Evaluated
    judge      judging     a verdict for each                  Judged
    explain    explaining  where divergences begin, and why    (adds to Judged)
    summarise  tally       counts, notes and a headline        Tally, then Summary

`partitions` does the same for a large check, a stretch of time at a time.
"""
