"""What a user must know of a global fit."""

from isodyne.solvers.global_fit.problem import Problem
from isodyne.solvers.global_fit.reweighting import Outcome

_LARGE_MISFIT = 0.05  # of the field's strength
_BACKUS_EFFECT = (
    "Intensity alone leaves a magnetic field ill-determined near the dip equator (the Backus effect): a small "
    "misfit does not mean a right direction. Give the dip equator to remove it."
)


def fit_warnings(problem: Problem, outcome: Outcome, degree: int, converged: bool) -> tuple[str, ...]:
    """`converged` is the last word, which for a magnetic fit can differ from that of its descent."""
    stations, unsupported = problem.stations, 1 - problem.covered
    lacks_equator = problem.survey.physics.has_dip_equator and problem.points.size == stations
    remedy = "Give the dip equator, or try" if lacks_equator else "Try"
    outliers = int(outcome.is_outlier.sum())
    possible = [
        (
            not converged and not outcome.converged,
            f"The fit did not converge in {outcome.steps} steps. {remedy} a lower degree.",
        ),
        (
            not converged and outcome.converged,
            "The fit may have ended in a false minimum: what it leaves is not noise, and another field may fit "
            f"better. {remedy} a higher degree.",
        ),
        (
            unsupported > 0,
            f"The stations do not support degree {degree} on {_percent(unsupported)} of the sphere. The solution "
            "is damped, and says nothing reliable there; its long wavelengths suffer everywhere.",
        ),
        (outliers > 0, f"{outliers:,} of {stations:,} stations were down-weighted as outliers."),
        (
            outcome.noise > _LARGE_MISFIT,
            f"The fit misses the data by {outcome.noise:.0%} of the field's strength. Check the positions and the "
            "degree.",
        ),
        (lacks_equator, _BACKUS_EFFECT),
    ]
    return tuple(message for applies, message in possible if applies)


def _percent(share: float) -> str:
    if share < 0.01:
        return "under 1%"
    return "over 99%" if share > 0.99 else f"{share:.0%}"
