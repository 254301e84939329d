"""Linear plane frames of Euler-Bernoulli members, by the stiffness method: many of one topology at once."""

from dataclasses import dataclass

import numpy as np

from stratherm.units import Array

_END_MOMENTS = np.array([[4.0, 2.0], [2.0, 4.0]])


@dataclass(frozen=True)
class Frame:
    """x runs to the right and y upwards. Every array but `ends` and `held` has a first axis of frames.

    Attributes:
        nodes: (frames, nodes, 2), x and y [m].
        ends: (members, 2), the first and the second node of each member.
        held: (nodes, 3), whether a support holds the movement in x, that in y, and the rotation.
        axial_rigidity: (frames, members), EA [N].
        bending_rigidity: (frames, members), EI [N m²]; 0 for a bar that is pinned at both ends.
        offsets: (frames, members, 2, 2), x and y of a rigid link from each node to the member's end [m].
        load: (frames, members), uniform and downwards, for each metre of the member [N/m]; not on a bar.
    """

    nodes: Array
    ends: Array
    held: Array
    axial_rigidity: Array
    bending_rigidity: Array
    offsets: Array
    load: Array


@dataclass(frozen=True)
class MemberForces:
    """By frame and member. A sagging moment is positive in a member that runs to the right.

    Attributes:
        length: between the member's ends [m].
        axial: at the end where it is greater, positive in tension [N].
        first, second: the bending moments at the two ends [N m].
        free_moment: qL²/8, which the load adds at mid-length [N m].
    """

    length: Array
    axial: Array
    first: Array
    second: Array
    free_moment: Array


def solve(frame: Frame) -> MemberForces:
    """The members' forces. The supports must leave no mechanism."""
    points = frame.nodes[:, frame.ends] + frame.offsets
    span = points[:, :, 1] - points[:, :, 0]
    length = np.hypot(span[..., 0], span[..., 1])
    cos, sin = span[..., 0] / length, span[..., 1] / length
    dx, dy = frame.offsets[..., 0], frame.offsets[..., 1]

    def movement(x: Array, y: Array) -> Array:
        """Of each end in the direction (x, y), for each of its node's three freedoms."""
        x, y = x[..., None], y[..., None]
        return np.stack(np.broadcast_arrays(x, y, y * dx - x * dy), axis=-1).reshape(*length.shape, 6)

    # A member deforms in three ways: it stretches, and each end turns against the line between the ends.
    difference = np.repeat([-1.0, 1.0], 3)
    swing = movement(-sin, cos) * difference / length[..., None]
    turns = np.eye(6)[[2, 5]] - swing[..., None, :]
    deformation = np.concatenate([(movement(cos, sin) * difference)[..., None, :], turns], axis=-2)
    rigidity = np.zeros((*length.shape, 3, 3))
    rigidity[..., 0, 0] = frame.axial_rigidity / length
    rigidity[..., 1:, 1:] = (frame.bending_rigidity / length)[..., None, None] * _END_MOMENTS
    response = rigidity @ deformation
    stiffnesses = deformation.swapaxes(-1, -2) @ response

    weight = frame.load * length
    clamped = (weight * cos * length / 12)[..., None] * np.array([0.0, 1.0, -1.0])
    loads = movement(0 * cos, -weight / 2) - (clamped[..., None] * deformation).sum(axis=-2)

    size, freedoms = frame.held.size, (3 * frame.ends[..., None] + np.arange(3)).reshape(-1, 6)
    stiffness, force = np.zeros((len(length), size, size)), np.zeros((len(length), size))
    for member, own in enumerate(freedoms):
        stiffness[:, own[:, None], own] += stiffnesses[:, member]
        force[:, own] += loads[:, member]
    held = np.flatnonzero(frame.held)
    stiffness[:, held], stiffness[:, :, held], force[:, held] = 0, 0, 0
    stiffness[:, held, held] = 1
    moved = np.linalg.solve(stiffness, force[..., None])

    axial, first, second = np.moveaxis((response @ moved[:, freedoms])[..., 0] + clamped, -1, 0)
    axial = axial + np.copysign(weight * sin / 2, axial)
    return MemberForces(length, axial, -first, second, weight * cos * length / 8)
