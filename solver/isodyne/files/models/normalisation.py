"""The ways in which coefficients are normalised, and the words for them."""

import math
import re

import numpy as np

from isodyne.errors import InputError
from isodyne.geometry import Array

FULL, SCHMIDT, ORTHONORMAL, UNNORMALISED = "4π", "Schmidt", "orthonormal", "unnormalised"
# The first that a statement holds counts.
_WORDS = {
    SCHMIDT: r"schmidt(.{0,20}norm|\W*$|\W?(semi|quasi))|norm.{0,20}schmidt|(semi|quasi)\W?norm",
    UNNORMALISED: r"\b(un|de|non\W?|not (fully )?|nicht |no |sin |without )norm|unnorm|"
    r"norm\w*\W+(none|no|false|off|0(\.0*)?|keine|nein|non|aucune)\W*$",
    ORTHONORMAL: r"ortho\W?norm|norm\w*\W+ortho",
    FULL: r"(4|four)\W?(pi|π)|full?y?\W?norm|voll\w*\W?norm|norm\w*\W+(full|geodesy|kaula|yes|true|1(\.0*)?\W*$)",
}


def normalisation_in(text: str) -> str:
    text = re.sub(r"\S*norm\w* [jc] ?2.*", "", text.lower().replace("_", " "))  # a J2 that is quoted beside them
    return next((name for name, words in _WORDS.items() if re.search(words, text)), "")


def renormalised(table: Array, given: str, wanted: str) -> Array:
    if given == wanted:
        return table
    degree, order = np.tril_indices(table.shape[1])
    result = np.zeros_like(table)
    result[:, degree, order] = table[:, degree, order] * (
        _to_full(given, degree, order) / _to_full(wanted, degree, order)
    )
    return result


def _to_full(normalisation: str, degree: Array, order: Array) -> Array | float:
    if normalisation == SCHMIDT:
        return (2 * degree + 1) ** -0.5
    if normalisation != UNNORMALISED:
        return (4 * math.pi) ** -0.5 if normalisation == ORTHONORMAL else 1.0
    from scipy.special import gammaln

    logarithm = gammaln(degree + order + 1) - gammaln(degree - order + 1)
    logarithm -= np.log((2 - (order == 0)) * (2 * degree + 1))
    if logarithm.max() > 1400:
        raise InputError("Unnormalised coefficients of so high a degree do not fit in a double. Use a normalised file.")
    return np.exp(logarithm / 2)
