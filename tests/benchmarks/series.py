"""The series beside the bare transforms that it needs, and beside the same scheme on pyshtools."""

import ducc0
import numpy as np
import pyshtools
from measure import in_own_process, report, side_by_side

import isodyne
from samples import GM, RADIUS, random_coefficients

ORDER = 5
ROUNDS = {360: 75, 720: 15, 2190: 3}  # by degree; short work scatters more


def bare_transforms(intensity, degree):
    grid = intensity.grid
    values = intensity.excess.reshape(1, len(grid.rings), grid.meridians)
    usual = {"lmax": degree, "geometry": "GL", "nthreads": 0}
    for order in range(ORDER):
        harmonics = ducc0.sht.analysis_2d(map=values, spin=0, **usual)
        if order < ORDER - 1:
            ducc0.sht.synthesis_2d(
                alm=harmonics, spin=1, mode="DERIV1", ntheta=len(grid.rings), nphi=grid.meridians, **usual
            )


def on_pyshtools(excess, backend):
    """pyshtools has gradients only on Driscoll-Healy grids, which hold four times the points of a Gaussian one."""
    library = pyshtools.backends.backend_module(backend=backend, nthreads=0)
    flux, gradients, total = excess / 2, [], 0
    for order in range(1, ORDER + 1):
        term = library.SHExpandDH(flux, sampling=2)
        term /= np.arange(1, term.shape[1] + 1)[:, None]
        total = total + term
        if order < ORDER:
            gradients.append((flux, *library.MakeGradientDH(term, sampling=2, radius=1.0)))
            flux = np.zeros_like(flux)
            for j in range((order + 1) // 2):
                weight = 0.5 if 2 * j == order - 1 else 1
                flux -= weight * sum(a * b for a, b in zip(gradients[j], gradients[order - 1 - j], strict=True))
    return total


def excess_on_pyshtools(table):
    *_, total, _ = pyshtools.gravmag.MakeGravGridDH(table, 1.0, 1.0, sampling=2, normal_gravity=0)
    return total**2 - 1


def compare(degree):
    table = random_coefficients(degree)
    intensity = isodyne.load(isodyne.Field.gravity(table, gm=GM, reference_radius=RADIUS)).intensity

    def ours():
        return isodyne.solve(intensity, order=ORDER).field

    time, bare = side_by_side(ours, lambda: bare_transforms(intensity, degree), rounds=ROUNDS[degree])
    report(f"Series, order 5, degree {degree}", f"{time:.3g} s, {time / bare:.2f} × the bare ducc0 calls")
    if degree < 1000:
        excess = excess_on_pyshtools(table)
        assert np.abs(on_pyshtools(excess, "ducc") - table)[:, 1:].max() < 1e-13, "the peer must solve the same problem"
        time, ducc, fortran = side_by_side(
            ours, lambda: on_pyshtools(excess, "ducc"), lambda: on_pyshtools(excess, "shtools"), rounds=3
        )
        report(
            "… beside pyshtools, ducc and Fortran",
            f"{ducc / time:.1f} and {fortran / time:.0f} times faster",
        )


def memory(degree, order, size):
    code = f"""
import isodyne, samples
table = samples.random_coefficients({degree}, size={size})
field = isodyne.Field.gravity(table, gm=samples.GM, reference_radius=samples.RADIUS)
del table
solution = isodyne.solve(isodyne.load(field).intensity, order={order!r})
print(solution.steps, solution.rms_intensity_residual)"""
    (steps, _), peak = in_own_process(code)
    return steps, peak


def run():
    for degree in ROUNDS:
        compare(degree)
    report("Peak memory, degree 2190, order 5", f"{memory(2190, 5, 1e-5)[1]:.2f} GB")
    runs = (memory(720, "converged", size) for size in (1e-6, 2e-2))
    report(
        "Peak memory, degree 720, `converged`",
        "; ".join(f"{peak:.2f} GB in {steps} steps" for steps, peak in runs),
    )
