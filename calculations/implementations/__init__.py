"""The Code's paragraphs as plain, exact Python: a second opinion that shares nothing with the engine.

Another package adds its own by naming a module of `@implements` functions in the entry-point group
`semcompliance.implementations`.
"""
