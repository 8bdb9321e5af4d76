"""A large run, shared among workers.

One task reads the files and cuts them, a task judges each partition, and a last one joins what they found. `work` does
those three things, `steps` hands them out, and `files` keeps what passes between them.
"""
