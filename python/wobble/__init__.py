"""Cloth, jelly, rope, particles, rigid bodies and liquids, under any integrator.

    run = wobble.Simulation("curtain")
    run.step(60)
    run.positions   # an array of n by 3

Units are SI, and y is up. The names here are public, and the modules are not.
"""

from ._analysis import Comparison, Convergence, compare_integrators, convergence, stability_limit
from ._core import DeviceError, Diverged, InputError
from ._core import version as __version__
from ._fit import Fit, fit
from ._pictures import Animation, animate, picture, show
from ._readings import AccuracyWarning, Contacts, Energy, Island, Method, Mode, Pose, Reading, Strain
from ._scene import Key, Mesh, Scene, keys, scenes
from ._simulation import Simulation
from ._step import Constraints, Integrator, Step

__all__ = [
    "AccuracyWarning", "Animation", "Comparison", "Constraints", "Contacts", "Convergence", "DeviceError", "Diverged",
    "Energy", "Fit", "InputError", "Integrator", "Island", "Key", "Mesh", "Method", "Mode", "Pose", "Reading", "Scene",
    "Simulation", "Step", "Strain", "__version__", "animate", "compare_integrators", "convergence", "fit", "keys",
    "picture", "scenes", "show", "stability_limit",
]

# A pickle names a class by its module, and must go on loading when the private modules change.
for _public in (AccuracyWarning, Animation, Comparison, Contacts, Convergence, Energy, Fit, Island, Key, Mesh, Method,
                Mode, Pose, Reading, Scene, Simulation, Strain):
    _public.__module__ = __name__
