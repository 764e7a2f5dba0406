import os
import shutil
import subprocess
import sys

import numba
import numpy as np
import pytest
from scipy import special

from models.numerics import elementary
from models.numerics.tables import erfcinv
from tests.models.requests import ROOT

EXPONENTS = np.concatenate([np.linspace(-700, 700, 5001), np.geomspace(1e-300, 1, 500), [0]])


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("log", np.concatenate([np.geomspace(1e-300, 1e300, 5001), np.linspace(0.5, 2, 5001)])),
        ("exp", EXPONENTS),
        ("expm1", EXPONENTS),
    ],
)
def test_compiled_polynomials_agree_with_numpy(name, x):
    function = getattr(elementary, name)
    compiled = numba.njit(lambda values: [function(value) for value in values])
    np.testing.assert_allclose(compiled(x), getattr(np, name)(x), rtol=1e-13)


@pytest.mark.parametrize("shape", [(-1,), (1, -1)])
def test_erfcinv_agrees_with_scipy_on_and_off_its_table(shape):
    y = np.concatenate([[0, 1], np.linspace(0, 1, 10_001), np.geomspace(1e-200, 1, 2000)]).reshape(shape)
    np.testing.assert_allclose(erfcinv(y), special.erfcinv(y), rtol=2e-9)


def test_a_cached_kernel_follows_an_edit_to_a_law_in_another_file(tmp_path):
    shutil.copytree(ROOT / "models" / "numerics", tmp_path / "models" / "numerics")
    (tmp_path / "models" / "__init__.py").touch()
    (tmp_path / "models" / "user.py").write_text(
        "from models.numerics.compiled import kernel\nfrom models.rule import rule\n"
        "@kernel\ndef use():\n    return rule()\n"
    )

    def answer_with(value):
        source = f"from models.numerics.compiled import law\n@law\ndef rule():\n    return {value}\n"
        (tmp_path / "models" / "rule.py").write_text(source)
        command = [sys.executable, "-c", "from models.user import use; print(use())"]
        return int(subprocess.check_output(command, cwd=tmp_path, env=os.environ | {"PYTHONPATH": ""}))

    assert [answer_with(1), answer_with(22)] == [1, 22]
