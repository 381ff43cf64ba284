"""A transversely isotropic solid with a vertical axis (VTI)."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Wave = Literal["P", "SV", "SH"]
STIFFNESSES = ("c11", "c13", "c33", "c44", "c66")
SAME_VELOCITY = 1e-10  # relative; velocities that are closer differ only by rounding


def check_wave(wave: str) -> None:
    """Raise ValueError unless `wave` is "P", "SV" or "SH"."""
    if wave not in get_args(Wave):
        raise ValueError(f"wave must be 'P', 'SV' or 'SH', not {wave!r}")


@dataclass(frozen=True, eq=False)
class Medium:
    """A VTI medium: its density `rho` (kg/m³) and five stiffnesses (Pa) in Voigt's notation.

    They are numbers for one medium, or arrays of one length for many. The anisotropy parameters are those of
    Thomsen (1986), *Weak elastic anisotropy*, in their exact forms.
    """

    rho: Any
    c11: Any
    c13: Any
    c33: Any
    c44: Any
    c66: Any

    @property
    def constants(self) -> tuple[Any, ...]:
        """Density and the five stiffnesses, in the constructor's order."""
        return (self.rho, self.c11, self.c13, self.c33, self.c44, self.c66)

    def pick(self, index: Any) -> "Medium":
        """Return the media at `index`, which is anything that indexes a NumPy array."""
        return Medium(*(values[index] for values in self.constants))

    @property
    def vp(self) -> Any:
        """Vertical P velocity, m/s."""
        return np.sqrt(self.c33 / self.rho)

    @property
    def vs(self) -> Any:
        """Vertical S velocity, m/s."""
        return np.sqrt(self.c44 / self.rho)

    def vertical_speed(self, wave: Wave) -> Any:
        """Return the wave's velocity along the vertical axis, m/s."""
        return self.vp if wave == "P" else self.vs

    def horizontal_speed(self, wave: Wave) -> Any:
        """Return the wave's phase velocity along the layers, m/s."""
        return np.sqrt({"P": self.c11, "SV": self.c44, "SH": self.c66}[wave] / self.rho)

    @property
    def epsilon(self) -> Any:
        """Thomsen's ε = (c11 − c33) / 2c33."""
        return (self.c11 - self.c33) / (2 * self.c33)

    @property
    def delta(self) -> Any:
        """Thomsen's δ = ((c13 + c44)² − (c33 − c44)²) / (2c33 (c33 − c44))."""
        difference = self.c33 - self.c44
        return ((self.c13 + self.c44) ** 2 - difference**2) / (2 * self.c33 * difference)

    @property
    def gamma(self) -> Any:
        """Thomsen's γ = (c66 − c44) / 2c44. NaN where water leaves no shear stiffness."""
        return (self.c66 - self.c44) / (2 * np.where(self.c44 > 0, self.c44, np.nan))

    @property
    def nmo_velocity(self) -> Any:
        """P-wave normal-moveout velocity, vP √(1 + 2δ), m/s."""
        return self.vp * np.sqrt(1 + 2 * self.delta)

    nmo_speed = nmo_velocity  # its released name

    @property
    def eta(self) -> Any:
        """The anellipticity η = (ε − δ) / (1 + 2δ) of Alkhalifah and Tsvankin (1995)."""
        return (self.epsilon - self.delta) / (1 + 2 * self.delta)

    @property
    def stable(self) -> Any:
        """Whether every strain stores energy: the stiffness matrix is positive definite."""
        positive = (self.c33 > 0) & (self.c44 > 0) & (self.c66 > 0)
        return positive & (self.c33 * (self.c11 - self.c66) > self.c13**2)


def from_thomsen(vp: Any, vs: Any, rho: Any, epsilon: Any, delta: Any, gamma: Any) -> Medium:
    """Return the medium with these vertical velocities (m/s), density (kg/m³), ε, δ and γ. It may not be stable.

    >>> print(f"{from_thomsen(3000.0, 1500.0, 2400.0, 0.2, 0.1, 0.15).delta:.3f}")
    0.100
    """
    c33, c44 = rho * vp**2, rho * vs**2
    c13 = np.sqrt((c33 - c44) * (c33 - c44 + 2 * delta * c33)) - c44
    return Medium(rho, c33 * (1 + 2 * epsilon), c13, c33, c44, c44 * (1 + 2 * gamma))
