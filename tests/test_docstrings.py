"""Public objects claim the public modules as their own, so doctest would not find them where they are defined."""

import doctest
import inspect
import sys

import pytest

import kcasteljau as kc

EXPORTS = [
    pytest.param(exported, id=f"{module.__name__}.{name}")
    for module in (kc, kc.eft, kc.jit, kc.plot)
    for name in module.__all__
    if callable(exported := getattr(module, name))
]


@pytest.mark.parametrize("exported", EXPORTS)
def test_each_public_name_has_examples_that_run(exported):
    names = {"np": sys.modules["numpy"], "Fraction": sys.modules["fractions"].Fraction}
    names |= vars(kc) | vars(sys.modules[exported.__module__])
    owners = [each for each in getattr(exported, "__mro__", [exported]) if each.__module__.startswith("kcasteljau")]
    found = [
        test
        for each in owners
        for test in doctest.DocTestFinder().find(inspect.unwrap(each), module=False, globs=names)
    ]
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for test in found:
        runner.run(test)
    assert any(test.examples for test in found)
    assert runner.failures == 0
