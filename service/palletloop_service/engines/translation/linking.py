"""Joins a kernel's LLVM code with that of its helpers, and optimises it."""

import platform
from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import rtsys

if platform.machine().lower() in ("x86_64", "amd64"):
    # LLVM would turn some minima and maxima into branches, which random times make it guess wrong.
    llvm.set_option("palletloop", "-x86-cmov-converter=false")


class HelperCode(JITCodeLibrary):  # type: ignore[misc]
    """Holds a helper's LLVM code as it was translated, for kernels to link."""

    def add_ir_module(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        self._final_module = llvm.parse_assembly(str(module))
        self._final_module.verify()

    def _get_module_for_linking(self) -> Any:
        return self._final_module

    def finalize(self) -> None:
        self._finalized = True


class KernelCode(JITCodeLibrary):  # type: ignore[misc]
    """Holds a kernel with all its helpers, and optimises them in one go."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def add_linking_library(self, library: Any) -> None:
        """Link a helper, and the helpers that it calls, but not Numba's counting of references."""
        if library not in self._linking_libraries and library is not rtsys.library:
            super().add_linking_library(library)
            if isinstance(library, HelperCode):
                for called in library._linking_libraries:
                    self.add_linking_library(called)

    def _optimize_final_module(self) -> None:
        for library in self._linking_libraries:
            if isinstance(library, HelperCode):  # which lets LLVM simplify the calls
                self._final_module.get_function(library.function_name).linkage = llvm.Linkage.internal
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        # The loops are short, or written with vectors already.
        options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
        builder = llvm.create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)
