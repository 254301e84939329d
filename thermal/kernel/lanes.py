"""A number for each lane, as one value in compiled code.

`get` reads a record's field whole, arithmetic and comparisons act on all lanes, and `pick` stands in for
`if`. They become LLVM's vector instructions, which it splits to suit the processor. Unlike loops over the
lanes, they are sure to be vectorised, and what passes from node to node stays in registers.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes: TypeAlias = Any


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, width: int, truth: bool = False) -> None:
        self.width, self.truth = width, truth
        super().__init__(f"{'Truths' if truth else 'Lanes'}{width}")


@register_model(_Vector)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(
            manager, kind, ir.VectorType(ir.IntType(1) if kind.truth else ir.DoubleType(), kind.width)
        )


def _spread(context: Any, builder: Any, kind: Any, value: Any, width: int) -> Any:
    """A vector as it is, or a plain number in every lane."""
    if isinstance(kind, _Vector):
        return value
    vector, number = (
        ir.Constant(ir.VectorType(ir.DoubleType(), width), None),
        context.cast(builder, value, kind, types.float64),
    )
    for lane in range(width):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def _define(function: Any, emit: Callable[[Any, Any, Any], Any], truth: bool = False) -> None:
    """Teach numba a function of two values, of which one at least is a vector."""

    def result(a: Any, b: Any) -> _Vector | None:
        return next((_Vector(kind.width, truth) for kind in (a, b) if isinstance(kind, _Vector)), None)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        width = signature.return_type.width
        a, b = (_spread(context, builder, *pair, width) for pair in zip(signature.args, values, strict=True))
        return emit(builder, a, b)

    type_callable(function)(lambda context: result)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *kinds)(lower)


def larger(a: Lanes, b: Lanes) -> Lanes:
    return max(a, b)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    return min(a, b)


_define(operator.add, ir.IRBuilder.fadd)
_define(operator.sub, ir.IRBuilder.fsub)
_define(operator.mul, ir.IRBuilder.fmul)
_define(operator.truediv, ir.IRBuilder.fdiv)
_define(larger, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_define(smaller, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_define(operator.gt, lambda builder, a, b: builder.fcmp_ordered(">", a, b), truth=True)
_define(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), truth=True)
_define(operator.and_, ir.IRBuilder.and_, truth=True)
_define(operator.or_, ir.IRBuilder.or_, truth=True)


def _address(context: Any, builder: Any, field: Any, value: Any) -> Any:
    data = context.make_array(field)(context, builder, value).data
    return builder.bitcast(data, ir.VectorType(ir.DoubleType(), field.shape[0]).as_pointer())


def _get(typing: Any, field: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, field, values[0]), align=8)

    return _Vector(field.shape[0])(field), lower


def _put(typing: Any, field: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = _spread(context, builder, value, values[1], field.shape[0])
        builder.store(vector, _address(context, builder, field, values[0]), align=8)
        return context.get_dummy_value()

    return types.none(field, value), lower


def _pick(typing: Any, truths: Any, yes: Any, no: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        choices = zip((yes, no), values[1:], strict=True)
        return builder.select(
            values[0], *(_spread(context, builder, *pair, truths.width) for pair in choices)
        )

    return _Vector(truths.width)(truths, yes, no), lower


def _bits(typing: Any, truths: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(truths.width)), ir.IntType(64))

    return types.int64(truths), lower


get: Callable[[Any], Lanes] = intrinsic(_get)
put: Callable[[Any, Lanes], None] = intrinsic(_put)
pick: Callable[[Lanes, Lanes, Lanes], Lanes] = intrinsic(_pick)
bits: Callable[[Lanes], int] = intrinsic(_bits)
"""An integer with a bit set for each lane that is true."""
