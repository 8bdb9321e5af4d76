"""A large check, cut by time into partitions that are judged apart and give the verdicts that the whole would.

`cutting` shares out the rows, `independence` proves from the plan that no result reads another partition's, `seams`
carries a recurrence from one partition into the next, and `checking` judges them. Whatever cannot be shown to be safe
raises `NotIndependent`, and the check is then made whole.
"""
