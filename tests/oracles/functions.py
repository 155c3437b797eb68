"""Every public array function, as `f(coeffs, s, **keywords)`."""

from functools import partial

import pytest

import kcasteljau as kc

FUNCTIONS = {
    "de_casteljau": kc.de_casteljau,
    "comp_de_casteljau": kc.comp_de_casteljau,
    "comp_de_casteljau_k": partial(kc.comp_de_casteljau_k, K=3),
    "error_groups": partial(kc.error_groups, K=3),
    "evaluate": kc.evaluate,
    "derivative": partial(kc.evaluate, nu=1),
    "condition_number": kc.condition_number,
    "error_bound": partial(kc.error_bound, K=2),
    "horner": partial(kc.horner, K=2),
    "rounded horner": partial(kc.horner, K=None),
}
REAL_ONLY = (FUNCTIONS["condition_number"], FUNCTIONS["error_bound"])

each_function = pytest.mark.parametrize("f", FUNCTIONS.values(), ids=FUNCTIONS)
