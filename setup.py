"""Finds the packages and builds the Cython kernels. Everything else about the package is in pyproject.toml."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

SOURCE = Path("src/_kernels")
# Cython resolves cimports by folder, so it compiles a copy laid out as the package is installed.
STAGE = Path("build/stage")
STAGED = STAGE / "fasthomotopy/_kernels"
FLAGS = os.environ.get("FASTHOMOTOPY_CXXFLAGS", "-O2 -g0").split()
JOBS = min(os.cpu_count() or 1, 8)

shutil.copytree(SOURCE, STAGED, ignore=shutil.ignore_patterns("*.so", "*.pyi", "include"), dirs_exist_ok=True)
(STAGED.parent / "__init__.py").touch()

# Fused multiply-add rounds differently, so with contraction answers would depend on the processor.
extensions = [
    Extension(
        f"fasthomotopy._kernels.{path.parent.name}.{path.stem}",
        [str(STAGED / path.relative_to(SOURCE))],
        language="c++",
        include_dirs=[str(SOURCE / "include")],
        depends=sorted(map(str, SOURCE.glob("include/*.hpp"))),
        extra_compile_args=["-std=c++17", "-fvisibility=hidden", "-ffp-contract=off", *FLAGS],
        extra_link_args=FLAGS,
    )
    for path in sorted(SOURCE.glob("*/*.pyx"))
]

setup(
    packages=[
        *find_packages("src", include=["fasthomotopy*"]),
        *(f"fasthomotopy.{name}" for name in find_packages("src", include=["_kernels*"])),
    ],
    ext_modules=cythonize(
        extensions,
        include_path=[str(STAGE)],
        compiler_directives={"language_level": 3, "cdivision": True, "auto_pickle": False, "binding": False},
    ),
    options={"build_ext": {"parallel": JOBS}},
)
