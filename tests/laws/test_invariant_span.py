import pytest

import fasthomotopy as fh


@pytest.mark.parametrize(
    ("equations", "count"),
    [
        # Lorenz's system, at values with integrals of degree 2 or 4, and at those with none (Segur; Kuś).
        ("x_t = 3*(y - x), y_t = x*(5 - z) - y, z_t = x*y - 6*z", 1),
        ("x_t = (y - x)/3, y_t = x*(5 - z) - y, z_t = x*y", 1),
        ("x_t = y - x, y_t = x*(5 - z) - y, z_t = x*y - 4*z", 1),
        ("x_t = (y - x)/2, y_t = -x*z - y, z_t = x*y - z", 2),
        ("x_t = 10*(y - x), y_t = x*(28 - z) - y, z_t = x*y - 8*z/3", 0),
    ],
)
def test_the_bound_keeps_integrals_with_time(equations, count):
    laws = fh.find_laws(equations)
    assert len(laws) == count
    assert all("t" in map(str, law.density.free_symbols) for law in laws)
