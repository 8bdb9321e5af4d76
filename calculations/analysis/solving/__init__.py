"""Formula trees as questions for Z3, and its answers as cases. Nothing that `check` imports may import this."""
