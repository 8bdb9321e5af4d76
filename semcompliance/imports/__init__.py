"""Documents, chapters and spreadsheets on their way into the register, and drafting on its way out to Word."""
