"""The Code, the oracle and the system in; verdicts and explanations out."""
