"""Powers and sums that round as Python's do. numba's own differ in the last bit."""

import math
import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload

# What is exact, or is the same library call in both engines. The rest of numpy is refused.
EXACT_IN_NUMPY = frozenset(
    """abs absolute arange argmax argmin array ceil clip cumsum empty float64 floor full inf int64
    isfinite isinf isnan max maximum min minimum nan ones pi sign sort sqrt where zeros""".split()  # noqa: SIM905
)
ROUNDS_OTHERWISE = frozenset({"sum", "mean", "std", "var", "dot", "hypot", "gamma", "lgamma"})


@intrinsic
def real_power(_: Any, base: Any, exponent: Any) -> Any:
    """The C library's `pow`, which LLVM would turn into products and roots."""

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * 2)
        function = cgutils.get_or_insert_function(builder.module, kind, "pow")
        function.attributes.add("nobuiltin")
        return builder.call(function, values)

    return types.float64(types.float64, types.float64), call


def power(base: Any, exponent: Any) -> Any:
    """Stands for `**`."""
    return base**exponent


@overload(power, prefer_literal=True, strict=False)
def _power(base: Any, exponent: Any) -> Any:
    if isinstance(base, types.Integer) and getattr(exponent, "literal_value", -1) >= 0:
        return lambda base, exponent: base**exponent
    return lambda base, exponent: real_power(base, exponent)  # pyright: ignore


def total(numbers: Any) -> Any:
    """Stands for `sum`."""
    return sum(numbers)


@overload(total, strict=False)
def _total(numbers: Any) -> Any:
    is_plain = isinstance(numbers, types.Array) or sys.version_info < (3, 12)
    if is_plain or not isinstance(getattr(numbers, "dtype", None), types.Float):
        return lambda numbers: sum(numbers)

    def compensated(numbers: Any) -> Any:
        """Neumaier's sum, which Python has used for floats since 3.12."""
        so_far = error = 0.0
        for number in numbers:
            after = so_far + number
            if abs(so_far) >= abs(number):
                error += (so_far - after) + number
            else:
                error += (number - after) + so_far
            so_far = after
        return so_far + error if error and math.isfinite(error) else so_far

    return compensated
