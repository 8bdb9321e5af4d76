"""Legal drafting: text with tracked changes, to paragraphs, to formula trees, and back to typeset maths."""
