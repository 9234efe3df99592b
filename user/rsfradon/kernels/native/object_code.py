"""Turn a kernel into an object file that runs without Numba. This uses Numba's private parts."""

from itertools import count

from llvmlite import binding, ir
from numba.core import types
from numba.core.cpu import CPUContext
from numba.core.funcdesc import FunctionDescriptor

from ...base.portable import c_library
from .foreign import ENTRY, Compiled
from .lanes_type import NumbaType
from .plain import declared
from .room import build_array


def compiled_kernel(name: str) -> Compiled:
    with declared(name) as kernel:
        dispatcher, kinds = kernel.compiled()
    result = dispatcher.overloads[kinds]
    code = binding.parse_assembly(str(_entry(result.target_context, result.fndesc, kinds)))
    code.link_in(binding.parse_assembly(dispatcher.inspect_llvm(kinds)))
    triple, processor, features = result.target_context.codegen().magic_tuple()
    machine = binding.Target.from_triple(triple).create_target_machine(
        processor, features, opt=3, codemodel="jitdefault", jit=True
    )
    return Compiled(kernel.signature, machine.emit_object(code), _is_self_contained(code))


def _is_self_contained(code: binding.ModuleRef) -> bool:
    """Say whether it calls only the C library.

    Other versions of Numba may add calls to their own.
    """
    text, library = str(code), c_library()
    outside = [one.name for one in code.functions if one.is_declaration]
    called = [name for name in outside if text.count(f"@{name}(") > 1]
    return all(name.startswith("llvm.") or hasattr(library, name) for name in called)


def _entry(
    context: CPUContext, description: FunctionDescriptor, kinds: tuple[NumbaType, ...]
) -> ir.Module:
    """Return code that reads the arguments from their slots, and says whether the kernel raised."""
    module, slot = context.create_module(ENTRY), ir.IntType(64)
    entry = ir.Function(module, ir.FunctionType(ir.IntType(32), [slot.as_pointer()]), ENTRY)
    builder, places = ir.IRBuilder(entry.append_basic_block()), count()

    def read() -> ir.Value:
        return builder.load(builder.gep(entry.args[0], [slot(next(places))]))

    def word(address: ir.Value, number: int) -> ir.Value:
        return builder.load(
            builder.inttoptr(builder.add(address, slot(8 * number)), slot.as_pointer())
        )

    def argument(kind: NumbaType) -> ir.Value:
        if isinstance(kind, types.Array):
            # As NumPy's C interface lays an array out: its data, its axes, and their lengths.
            fields = builder.add(read(), slot(object.__basicsize__))
            lengths = word(fields, 2)
            shape = [word(lengths, axis) for axis in range(kind.ndim)]
            return build_array(context, builder, kind, word(fields, 0), shape)
        if isinstance(kind, types.Float):
            value = builder.bitcast(read(), ir.DoubleType())
            return builder.fptrunc(value, context.get_value_type(kind))
        return builder.trunc(read(), context.get_value_type(kind))

    callee = context.declare_function(module, description)
    arguments = [argument(kind) for kind in kinds]
    status, _ = context.call_conv.call_function(builder, callee, types.void, kinds, arguments)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module
