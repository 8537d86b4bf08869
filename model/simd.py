"""A vector type for numba: one value for each of `LANES` runs, held in SIMD registers.

Code written with it reads like scalar code and steps `LANES` runs at once. LLVM maps each
operation to whatever vector unit the host has. Only exactly rounded operations are offered (no
fused multiply-add, no fast maths), so the choice of unit cannot change a result.

Vectors are int32 (wrapping), float32 or boolean. A scalar operand takes the vector's type.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 32

# For annotations: these values exist only inside compiled code.
Ints = Any
Floats = Any

inlined = njit(forceinline=True, _nrt=False, error_model="numpy", no_cpython_wrapper=True)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


INTS, FLOATS, MASK = Vector(types.int32), Vector(types.float32), Vector(types.boolean)
_LLVM = {
    INTS: ir.VectorType(ir.IntType(32), LANES),
    FLOATS: ir.VectorType(ir.FloatType(), LANES),
    MASK: ir.VectorType(ir.IntType(1), LANES),
}


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, _LLVM[vector])


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: Vector) -> Any:
    """Return `value` as `vector`, copying a scalar into every lane."""
    if isinstance(given, Vector):
        return value
    scalar = context.cast(builder, value, given, vector.dtype)
    empty = ir.Constant(_LLVM[vector], ir.Undefined)
    first = builder.insert_element(empty, scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.Constant(_LLVM[INTS], None))


def _common(*operands: Any) -> Vector | None:
    """The one vector type among the operands; None if they do not agree, which fails typing."""
    vectors = {each for each in operands if isinstance(each, Vector)}
    if len(vectors) != 1 or (INTS in vectors and any(isinstance(x, types.Float) for x in operands)):
        return None
    return vectors.pop()


def _define(function: Callable[..., Any], emit: Callable[..., Any], compares: bool = False) -> None:
    @type_callable(function)
    def _type(_context: Any) -> Callable[..., Any]:
        def typer(left: Any, right: Any) -> Vector | None:
            vector = _common(left, right)
            return MASK if vector and compares else vector

        return typer

    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _common(*signature.args)
        assert vector is not None
        pairs = zip(args, signature.args, strict=True)
        return emit(builder, vector, *(_spread(context, builder, *p, vector) for p in pairs))

    for pair in ((Vector, Vector), (Vector, types.Number), (types.Number, Vector)):
        lower_builtin(function, *pair)(lower)


def _arithmetic(on_ints: str, on_floats: str) -> Callable[..., Any]:
    return lambda builder, vector, a, b: getattr(
        builder, on_floats if vector == FLOATS else on_ints
    )(a, b)


def _comparison(symbol: str) -> Callable[..., Any]:
    return lambda builder, vector, a, b: (
        builder.fcmp_ordered if vector == FLOATS else builder.icmp_signed
    )(symbol, a, b)


def _extreme(symbol: str) -> Callable[..., Any]:
    return lambda builder, vector, a, b: builder.select(
        _comparison(symbol)(builder, vector, a, b), a, b
    )


def minimum(left: Any, right: Any) -> Any:
    raise NotImplementedError("only for compiled code")


def maximum(left: Any, right: Any) -> Any:
    raise NotImplementedError("only for compiled code")


for _name, _instructions in {
    "add": ("add", "fadd"),
    "sub": ("sub", "fsub"),
    "mul": ("mul", "fmul"),
    "truediv": ("", "fdiv"),
    "and": ("and_", ""),
    "or": ("or_", ""),
    "xor": ("xor", ""),
    "lshift": ("shl", ""),
    "rshift": ("lshr", ""),  # fills with zeros, as for an unsigned number
}.items():
    for _form in (f"__{_name}__", f"__i{_name}__"):
        _define(getattr(operator, _form), _arithmetic(*_instructions))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">="}.items():
    _define(getattr(operator, _name), _comparison(_symbol), compares=True)
_define(minimum, _extreme("<"))
_define(maximum, _extreme(">"))


def _conversion(source: Vector, target: Vector, instruction: str) -> Any:
    @intrinsic
    def convert(_typing: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            vector = _spread(context, builder, args[0], value, source)
            return getattr(builder, instruction)(vector, _LLVM[target])

        return (target(value), emit) if _common(value, source) else None

    return convert


ints = _conversion(INTS, INTS, "bitcast")  # a scalar in every lane
floats = _conversion(FLOATS, FLOATS, "bitcast")
to_floats = _conversion(INTS, FLOATS, "sitofp")
truncate = _conversion(FLOATS, INTS, "fptosi")
bits_of = _conversion(FLOATS, INTS, "bitcast")
from_bits = _conversion(INTS, FLOATS, "bitcast")


@intrinsic
def where(_typing: Any, mask: Any, yes: Any, no: Any) -> Any:
    vector = _common(yes, no)
    if vector is None:
        return None

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(
            args[0],
            _spread(context, builder, args[1], yes, vector),
            _spread(context, builder, args[2], no, vector),
        )

    return vector(MASK, yes, no), emit


@intrinsic
def any_lane(_typing: Any, mask: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        packed = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], packed), packed(0))

    return types.boolean(MASK), emit


@intrinsic
def sqrt(_typing: Any, value: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        shape = ir.FunctionType(_LLVM[FLOATS], [_LLVM[FLOATS]])
        function = cgutils.get_or_insert_function(builder.module, shape, f"llvm.sqrt.v{LANES}f32")
        return builder.call(function, args)

    return FLOATS(FLOATS), emit


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array, index = signature.args[:2]
    parts = zip(cgutils.unpack_tuple(builder, args[1]), index, strict=True)
    indices = [context.cast(builder, value, given, types.intp) for value, given in parts]
    indices.append(context.get_constant(types.intp, 0))
    struct = context.make_array(array)(context, builder, args[0])
    pointer = cgutils.get_item_pointer(context, builder, array, struct, indices)
    return builder.bitcast(pointer, _LLVM[Vector(array.dtype)].as_pointer())


def _holds_lanes(array: Any, index: Any) -> bool:
    return bool(array.layout == "C" and array.ndim == len(index) + 1)


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """`array[*index, :]` for an array whose last axis has `LANES` elements."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args), align=4)

    return (Vector(array.dtype)(array, index), emit) if _holds_lanes(array, index) else None


@intrinsic
def store(_typing: Any, array: Any, index: Any, value: Any) -> Any:
    """`array[*index, :] = value`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args), align=4)
        return context.get_dummy_value()

    if not _holds_lanes(array, index):
        return None
    return types.none(array, index, Vector(array.dtype)), emit


@inlined
def add_to(array: Any, index: Any, value: Any) -> None:
    store(array, index, load(array, index) + value)
