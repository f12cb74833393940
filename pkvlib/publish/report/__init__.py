"""From executed notebooks to one document, as HTML and as PDF/A."""
