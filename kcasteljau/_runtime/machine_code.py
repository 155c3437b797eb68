"""Tiny functions that LLVM compiles in milliseconds, without Numba, so that nothing waits for them."""

from typing import Any

from llvmlite import binding

_engines: list[Any] = []


def address_of_function(module: Any, name: str) -> int:
    """Compile an `ir.Module` for this process, for good."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    binding.initialize_native_asmparser()
    machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine(opt=0, jit=True)
    _engines.append(engine := binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine))
    engine.finalize_object()
    return engine.get_function_address(name)
