"""Running notebooks, binding their outputs into a report, and archiving both. No actuarial method is known here."""
