"""Takes Numba's compiler through only the steps that kernels need. They are most of a first command's wait.

Left to itself, Numba optimises every function and makes machine code for it, and does both again in each of
its callers. Here a helper is only translated. LLVM sees it once, as part of the kernel that Python calls.
"""

import platform
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from llvmlite import binding as llvm
from numba.core import compiler, typed_passes, types, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import PassManager
from numba.core.registry import cpu_target

# Kernels have no closures, contexts, exceptions or array expressions, which the other passes are for.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.NativeLowering,
    typed_passes.NoPythonBackend,
)

if platform.machine().lower() in ("x86_64", "amd64"):
    # LLVM would turn some minima and maxima into branches, which random times make it guess wrong.
    llvm.set_option("palletloop", "-x86-cmov-converter=false")

_find_call_type = types.Function.get_call_type
_known_call_type = cache(lambda function, context, given: _find_call_type(function, context, given, {}))


def _call_type(function: Any, context: Any, given: Sequence[Any], named: Any) -> Any:
    """Return the type of a call. Numba would try every kind of `+` again at each sum of two numbers."""
    if named or not all(isinstance(kind, types.Number | types.Boolean) for kind in given):
        return _find_call_type(function, context, given, named)
    return _known_call_type(function, context, tuple(given))


types.Function.get_call_type = _call_type


class _HelperCode(JITCodeLibrary):  # type: ignore[misc]
    """Holds a helper's LLVM code as it was translated, for kernels to link."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _get_module_for_linking(self) -> Any:
        return self._final_module

    def finalize(self) -> None:
        self._finalized = True


class _KernelCode(JITCodeLibrary):  # type: ignore[misc]
    """Holds a kernel with all its helpers, and optimises them in one go."""

    _optimize_functions = _HelperCode._optimize_functions

    def add_linking_library(self, library: Any) -> None:
        """Link a helper, and the helpers that it calls."""
        if library not in self._linking_libraries:
            super().add_linking_library(library)
            if isinstance(library, _HelperCode):
                for called in library._linking_libraries:
                    self.add_linking_library(called)

    def _optimize_final_module(self) -> None:
        for library in self._linking_libraries:
            if isinstance(library, _HelperCode):  # which lets LLVM simplify the calls
                self._final_module.get_function(library.function_name).linkage = llvm.Linkage.internal
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        # The loops are short, or written with vectors already.
        options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


class _Compiler(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        passes = PassManager("kernel")
        for step in _PASSES:
            passes.add_pass(step)
        passes.finalize()
        return [passes]


class KernelCompiler(_Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _KernelCode(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


@cache
def translate_helper(function: Callable[..., Any], given: tuple[Any, ...], is_inlined: bool) -> Any:
    """Return Numba's `CompileResult` for a helper with arguments of these types, without machine code."""
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", is_inlined
    typing, target = cpu_target.typing_context, cpu_target.target_context
    code = _HelperCode(target.codegen(), function.__name__)
    result = _Compiler(typing, target, code, given, None, flags, locals={}).compile_extra(function)
    code.function_name = result.fndesc.llvm_func_name
    return result
