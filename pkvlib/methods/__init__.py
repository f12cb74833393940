"""The methods, each a folder with the name of its notebook.

`__init__.py` has the class with its parameters, steps and result; `pruefungen.py` its checks; `texte.py` its
quantities, sentences and worked examples.
"""

import pkgutil


def by_class() -> dict[str, str]:
    """Each method's name by the name of its class, as {"TeuerungGlm": "teuerung_glm"}."""
    return {each.name.title().replace("_", ""): each.name for each in pkgutil.iter_modules(__path__) if each.ispkg}
