"""What the methods for the whole company share."""

from typing import ClassVar

from pkvlib.methods.rechnung import E, P, Rechnung


class Unternehmensrechnung(Rechnung[P, E]):
    """A method of German law that is calculated once for all units, under the first that builds reserves."""

    nicht_in_der_schweiz: ClassVar[str]  # the sentence with which a Swiss company is passed over

    def ausgelassen(self) -> E | None:
        if self.tarif.swiss:
            return self._ergebnis(ausgelassen=self.nicht_in_der_schweiz)
        if self.einheit != min(self.tarif.einheiten.values(), key=lambda each: each.risikobeitrag):
            return self._ergebnis(ausgelassen="Das Kapitel wird einmal für das ganze Unternehmen gerechnet.")
        return None
