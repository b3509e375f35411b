"""What a run was made on."""

import contextlib
import platform
import subprocess
from importlib import metadata
from pathlib import Path

import porkchop
from porkchop.base.aliases import Json
from porkchop.base.threads import thread_count

# The widest vector registers that each of LLVM's feature flags brings, in bits.
VECTOR_UNITS = (("+avx512f", "AVX-512", 512), ("+avx2", "AVX2", 256), ("+avx", "AVX", 256))


def describe_machine() -> Json:
    """The CPU, the vectors that Numba compiles for, and the versions."""
    unit, bits = _vector_unit()
    versions = {"porkchop": porkchop.__version__, "python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in ("numba", "llvmlite", "numpy")}
    return {
        "cpu": _cpu_name(),
        "cores": thread_count(None),
        "vector_unit": unit,
        "vector_bits": bits,
        "system": f"{platform.system()} {platform.machine()}",
        "versions": versions,
    }


def _vector_unit() -> tuple[str, int]:
    from numba.core.registry import cpu_target

    features = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
    for flag, name, bits in VECTOR_UNITS:
        if flag in features:
            return name, bits
    baseline = {"x86_64": "SSE2", "amd64": "SSE2", "arm64": "NEON", "aarch64": "NEON"}
    name = baseline.get(platform.machine().lower(), "")
    return (name, 128) if name else ("unknown", 0)


def _cpu_name() -> str:
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        if platform.system() == "Darwin":
            command = ["sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
