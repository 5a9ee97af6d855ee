"""The project's tasks: `nox --list`. They use the active environment, to spare a build of each."""

import contextlib
import os
import subprocess
import sys
import sysconfig
import tempfile
import tomllib
from pathlib import Path

import nox

nox.options.default_venv_backend = "none"
nox.options.sessions = ["lint", "types", "tests"]

ROOT = Path(__file__).resolve().parent
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]


def run_module(session, *arguments, python=sys.executable, **options):
    session.run(python, "-m", *arguments, **options)


def install(session, *arguments, **options):
    """Give it an extra's requirements: ".[extra]" would compile the package again."""
    run_module(session, "pip", "install", "--quiet", *arguments, **options)


@nox.session
def tests(session):
    """The tests. Arguments after -- go to pytest."""
    run_module(session, "pytest", "-n", "auto", *session.posargs)


@nox.session
def lint(session):
    """ruff and clang-format, changing nothing."""
    install(session, "-r", ".ci/requirements.txt")
    session.run("ruff", "format", "--check", ".")
    session.run("ruff", "check", ".")
    patterns = ("csrc/**/*.[ch]pp", "src/**/*.h")
    sources = [path for pattern in patterns for path in ROOT.glob(pattern)]
    session.run("clang-format", "--dry-run", "--Werror", *sources, log=False)


@nox.session
def types(session):
    """Strict mypy."""
    install(session, "-r", ".ci/requirements.txt")
    run_module(session, "mypy")


@nox.session
def docs(session):
    """The manual, in build/manual, without warnings."""
    install(session, *EXTRAS["docs"])
    run_module(session, "sphinx", "--quiet", "--fail-on-warning", "docs", "build/manual")


# In this mode rpy2 is not compiled against one R, so it installs quickly and works with any.
ANY_R = {"RPY2_CFFI_MODE": "ABI"}


@nox.session
def validation(session):
    """Agreement with R and the papers. It needs current R."""
    install(session, *EXTRAS["validation"], env=ANY_R)
    run_module(session, "pytest", "validation", "--require-r", *session.posargs, env=ANY_R)


@nox.session
def older_r(session):
    """The live checks in which an older R agrees with the current one."""
    with tempfile.TemporaryDirectory() as scratch:
        # rpy2 3.6 does not load with R 4.2. The environment keeps its own.
        install(session, "--target", scratch, "rpy2>=3.5.17,<3.6", env=ANY_R)
        selection = ("validation", "--require-r", "-m", "live_r and not current_r")
        environment = ANY_R | {"PYTHONPATH": scratch}
        run_module(session, "pytest", "-q", *selection, *session.posargs, env=environment)


# The README's build has tried the bindings as users get them. With its flags, ccache has the
# kernels already.
QUICKLY = "-Csetup-args=-Dquick_bindings=true"
STRICTLY = {"CXXFLAGS": f"-Werror {os.environ.get('CXXFLAGS', '')}"}


@contextlib.contextmanager
def new_environment(session, base=sys.executable):
    """Yields a scratch folder outside the checkout, and the Python of an environment in it."""
    with tempfile.TemporaryDirectory() as folder:
        run_module(session, "venv", folder, python=base)
        yield Path(folder), Path(folder, "bin", "python")


def try_installed(session, scratch, python):
    with session.chdir(scratch):
        session.run(python.with_name("bootjack"), "demo")
        session.run(python, ROOT / ".ci" / "smoke.py")


def compare_with_active_build(session, scratch, python, *instruction_sets):
    script, recorded = ROOT / ".ci" / "compare_builds.py", scratch / "results.npz"
    session.run(sys.executable, script, "record", recorded)
    session.run(python, script, "check", recorded, *instruction_sets)


def given_python(session):
    if len(session.posargs) != 1:
        session.error("Give the path of a Python after --")
    return session.posargs[0]


@nox.session
def packages(session):
    """A wheel from the committed tree's sdist, tested with the oldest declared dependencies."""
    with new_environment(session) as (scratch, python):
        oldest = scratch / "oldest.txt"
        oldest.write_text("\n".join(PROJECT["dependencies"]).replace(">=", "=="))
        install(session, "build", python=python)
        building = ("--outdir", scratch, "-Cdist-args=--allow-dirty", QUICKLY, ".")
        run_module(session, "build", *building, python=python, silent=True, env=STRICTLY)
        install(session, "--constraint", oldest, *scratch.glob("*.whl"), python=python)
        try_installed(session, scratch, python)
        tools = ("pytest", "hypothesis", "matplotlib", "polars", "openpyxl", "scikit-learn")
        install(session, "--constraint", oldest, *tools, python=python)
        # The manual's examples need Dask, whose latest PyArrow needs NumPy 2.
        selection = ("-m", "not recent_peer", "--ignore", "tests/test_docs.py")
        run_module(session, "pytest", "-q", "-W", "default", *selection, python=python)


@nox.session
def newest(session):
    """The committed tree from a git URL, and all the tests, on the Python given after --."""
    with new_environment(session, given_python(session)) as (scratch, python):
        install(session, QUICKLY, f"git+{ROOT.as_uri()}", python=python, env=STRICTLY)
        try_installed(session, scratch, python)
        install(session, "--no-compile", *EXTRAS["test"], python=python)
        run_module(session, "pytest", "-q", "-n", "auto", python=python)


@nox.session
def free_threaded(session):
    """A build by clang, without warnings, and the tests on the free-threaded Python after --."""
    with new_environment(session, given_python(session)) as (scratch, python):
        session.run(python, "-c", "import sys; assert not sys._is_gil_enabled()")
        building = (QUICKLY, "-Csetup-args=-Dwerror=true", ".")
        install(session, *building, python=python, env={"CXX": "clang++"})
        compare_with_active_build(session, scratch, python)
        # These two have no free-threaded wheels.
        tools = [name for name in EXTRAS["test"] if not name.startswith(("polars", "arch"))]
        install(session, "--no-compile", *tools, python=python)
        # So that no extension of another package turns the GIL on. tests/test_threads.py shows,
        # without this variable, that ours does not.
        run_module(session, "pytest", "-q", "-n", "auto", python=python, env={"PYTHON_GIL": "0"})


@nox.session
def arm(session):
    """A cross-compiled build for 64-bit ARM gives this build's results, under qemu."""
    install(session, "meson", "ninja", "pybind11")
    session.run("bash", ".ci/build-arm")
    folder = ROOT / "build" / "arm"
    compare_with_active_build(session, folder, folder / "python", "baseline", "neon")


SANITIZED = {
    "CXXFLAGS": "-fno-sanitize-recover=undefined -g1 -D_GLIBCXX_ASSERTIONS",
    # Python's own leaks at exit are not of interest.
    "ASAN_OPTIONS": "detect_leaks=0:allocator_may_return_null=1:handle_abort=1",
    "UBSAN_OPTIONS": "print_stacktrace=1",
    "TSAN_OPTIONS": "halt_on_error=1:die_after_fork=0",
    "OPENBLAS_NUM_THREADS": "1",
    "SANITIZED": "1",
}
KERNEL_TESTS = [
    *(f"tests/{name}" for name in ("engine", "percentiles", "tolerance", "functional", "r")),
    *("tests/dependent", "tests/permutation", "tests/counts", "tests/grouped"),
    "tests/split/test_resamples.py",
    "tests/test_properties.py",
    "--ignore=tests/engine/schemes/test_shortcuts.py",
    "-k",
    "not (polars or numba or spawn or fork or daemon or environment or import_leaves"
    " or smiths_scenarios)",
]


def sanitize(session, checks, runtime, *more):
    # Python is not built with the sanitizer, so its runtime is loaded first; and the C++ library
    # too, for it to see exceptions.
    preload = " ".join(
        subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
        for name in (runtime, "libstdc++.so")
    )
    setup = (f"b_sanitize={checks}", "b_lundef=false", "optimization=1")
    with tempfile.TemporaryDirectory() as scratch:
        building = [f"-Csetup-args=-D{option}" for option in setup]
        install(session, "--no-deps", "--target", scratch, QUICKLY, *building, ".", env=SANITIZED)
        path = os.pathsep.join([scratch, sysconfig.get_path("platlib")])
        session.run(
            *("setarch", "--addr-no-randomize"),
            *("env", f"PYTHONPATH={path}", f"LD_PRELOAD={preload}"),
            # Without the site module, an editable install cannot stand in for this build.
            *(sys.executable, "-S", "-m", "pytest", "-q", "--capture=sys", "-p", "no:faulthandler"),
            *(session.posargs or KERNEL_TESTS),
            *more,
            env=SANITIZED,
        )


@nox.session
def asan(session):
    """The kernels' tests under AddressSanitizer and UBSan, with GCC; or those given after --."""
    sanitize(session, "address,undefined", "libasan.so")


@nox.session
def tsan(session):
    """The kernels' tests under ThreadSanitizer, with GCC."""
    # Importing Polars crashes under it.
    sanitize(session, "thread", "libtsan.so", "--ignore=tests/engine/data/test_inputs.py")
