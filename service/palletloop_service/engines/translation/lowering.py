"""Writes a typed function as LLVM code, in fewer instructions than Numba does.

Each instruction takes time to make, to print, to parse and to optimise away.
"""

from collections import Counter
from typing import Any

from llvmlite import ir as llvm
from numba.core import cgutils, ir, lowering, typed_passes
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.callconv import CPUCallConv
from numba.core.cpu import CPUContext

from . import arrays


class _Lower(lowering.Lower):  # type: ignore[misc]
    """Gives a place on the stack only to the variables that are set more than once."""

    def init(self) -> None:
        assignments = (step for block in self.blocks.values() for step in block.find_insts(ir.Assign))
        self._times_set = Counter(assignment.target.name for assignment in assignments)
        self._values: dict[str, Any] = {}

    def lower_function_body(self) -> Any:
        entry = self.builder.basic_block
        self.blkmap = {label: self.function.append_basic_block(f"B{label}") for label in self.blocks}
        self.pre_lower()
        for label in compute_cfg_from_blocks(self.func_ir.blocks).topo_order():  # values before their uses
            self.builder.position_at_end(self.blkmap[label])
            for step in self.blocks[label].body:
                self.loc = step.loc
                self.lower_inst(step)
        return entry

    def lower_inst(self, step: Any) -> None:
        if isinstance(step, ir.Assign):  # as most are. Numba would first describe it, in case of debugging
            name = step.target.name
            self.storevar(self.lower_assign(self.typeof(name), step), name)
        elif isinstance(step, ir.SetItem) and self._is_cell(step):
            self._set_cell(step)
        else:
            super().lower_inst(step)

    def storevar(self, value: Any, name: str) -> None:
        if self._times_set[name] == 1:
            self._values[name] = value
        else:
            self.builder.store(value, self.getvar(name))

    def loadvar(self, name: str) -> Any:
        return self._values[name] if self._times_set[name] == 1 else self.builder.load(self.getvar(name))

    def getvar(self, name: str) -> Any:
        if name not in self.varmap:
            self.varmap[name] = cgutils.alloca_once(
                self.builder, self.context.get_value_type(self.typeof(name))
            )
        return self.varmap[name]

    def lower_expr(self, kind: Any, expression: Any) -> Any:
        if expression.op == "getitem":
            array, index = expression.value.name, expression.index.name
            if arrays.can_index(self.typeof(array), self.typeof(index)):
                value = arrays.read(self.context, self.builder, *self._typed(array), *self._typed(index))
                return self.context.cast(self.builder, *value, kind)
        elif expression.op == "getattr" and expression.attr == "shape":
            return self.builder.extract_value(self.loadvar(expression.value.name), arrays.SHAPE)
        return super().lower_expr(kind, expression)

    def _lower_call_normal(self, function: Any, call: Any, signature: Any) -> Any:
        """Do as Numba does, but without describing the types, which for a record is slow."""
        given = self.fold_call_args(function, signature, call.args, call.vararg, call.kws)
        return self.context.get_function(function, signature)(self.builder, given, self.loc)

    def _is_cell(self, step: Any) -> bool:
        array, index = self.typeof(step.target.name), self.typeof(step.index.name)
        return arrays.can_index(array, index) and arrays.depth(index) == array.ndim

    def _set_cell(self, step: Any) -> None:
        array, kind = self._typed(step.target.name)
        address = arrays.address(self.context, self.builder, array, kind, *self._typed(step.index.name))
        value = self.context.cast(self.builder, *self._typed(step.value.name), kind.dtype)
        self.context.pack_value(self.builder, kind.dtype, value, address)

    def _typed(self, name: str) -> tuple[Any, Any]:
        return self.loadvar(name), self.typeof(name)


class _WithoutExceptions(CPUCallConv):  # type: ignore[misc]
    """A helper cannot raise. Like an index out of range, a range with a step of 0 must not happen."""

    def return_user_exc(self, builder: Any, *_: Any, **__: Any) -> None:
        builder.unreachable()

    return_status_propagate = return_user_exc


class _HelperContext(CPUContext):  # type: ignore[misc]
    call_conv = property(_WithoutExceptions)


def declare_helper(context: Any, module: Any, description: Any) -> Any:
    """Return a helper as a plain function. Numba's return a status, which every caller has to test."""
    returned, *given = map(context.get_value_type, (description.restype, *description.argtypes))
    return cgutils.get_or_insert_function(
        module, llvm.FunctionType(returned, given), description.mangled_name
    )


class _LowerHelper(_Lower):
    def setup_function(self, description: Any) -> None:
        self.context.__class__ = _HelperContext  # it is this function's copy
        self.function = declare_helper(self.context, self.module, description)
        if description.inline:
            self.function.attributes.add("alwaysinline")
        self.builder = llvm.IRBuilder(self.function.append_basic_block("entry"))
        self.call_helper = None

    def extract_function_arguments(self) -> None:
        self.fnargs = self.function.args

    def emit_environment_object(self) -> None:
        """Do nothing, since a helper uses no Python object."""

    def lower_inst(self, step: Any) -> None:
        if isinstance(step, ir.Return):
            self.builder.ret(self.loadvar(step.value.name))
        else:
            super().lower_inst(step)


class KernelLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    lowering_class = _Lower


class HelperLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    lowering_class = _LowerHelper
