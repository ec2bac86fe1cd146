"""Takes a kernel from Python to machine code, by a shorter way than Numba's.

Numba optimises every function alone, and again in each caller. Here a helper is only translated, and LLVM
optimises it once, with the kernel.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, ssa, transforms, typed_passes
from numba.core.interpreter import Interpreter
from numba.core.ir_utils import build_definitions
from numba.core.registry import cpu_target
from numba.core.targetconfig import ConfigStack

from .inference import replace_builtins
from .linking import HelperCode, KernelCode
from .lowering import HelperLowering, KernelLowering


class _Interpreter(Interpreter):  # type: ignore[misc]
    def post_process(self, peepholes: Any, code: Any) -> Any:
        """Leave the code as it is: kernels have no lists, dictionaries or contexts to tidy."""
        return code


class _Compiler(compiler.CompilerBase):  # type: ignore[misc]
    lowering: Any = HelperLowering

    def _compile_core(self) -> Any:
        """Run the few passes that matter.

        Kernels have no closures, contexts, exceptions or array expressions, which the others are for. They
        count no references, so nothing needs the lifetimes of variables, which Numba finds after each pass.
        """
        state = self.state
        with ConfigStack().enter(state.flags.copy()):
            state.func_ir = code = _Interpreter(state.func_id).interpret(state.bc)
            replace_builtins(code)
            code.blocks = transforms.canonicalize_cfg(code.blocks)
            ssa.reconstruct_ssa(code)
            code._definitions = build_definitions(code.blocks)
            typed_passes.NopythonTypeInference().run_pass(state)
            typed_passes.PreLowerStripPhis()._strip_phi_nodes(code)
            self.lowering().run_pass(state)
            typed_passes.NoPythonBackend().run_pass(state)
        return state.cr


class KernelCompiler(_Compiler):
    lowering = KernelLowering

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = KernelCode(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


@cache
def translate_helper(function: Callable[..., Any], given: tuple[Any, ...], is_inlined: bool) -> Any:
    """Return Numba's `CompileResult` for a helper with arguments of these types, without machine code."""
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", is_inlined
    typing, target = cpu_target.typing_context, cpu_target.target_context
    code = HelperCode(target.codegen(), function.__name__)
    result = _Compiler(typing, target, code, given, None, flags, locals={}).compile_extra(function)
    code.function_name = result.fndesc.llvm_func_name
    return result
