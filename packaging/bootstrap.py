"""Set up .venv from the lock file, then run the program, its tests, its checks or its build.

    python packaging/bootstrap.py [run] [ARGUMENTS]   the program; alone, on a simulated example
    python packaging/bootstrap.py test [ARGUMENTS]    the tests
    python packaging/bootstrap.py lint                ruff, mypy and import-linter
    python packaging/bootstrap.py build               the one-folder application, into dist/

It needs only Python's standard library.
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
LEAST_PYTHON = (3, 11)


def call(*command: object, folder: Path = ROOT) -> None:
    if status := subprocess.call([str(word) for word in command], cwd=folder):
        sys.exit(status)


def step(title: str, *command: object) -> None:
    """One line of progress. What the command says is shown only if it fails."""
    print(f"  {title}...", file=sys.stderr, flush=True)
    words = [str(word) for word in command]
    done = subprocess.run(words, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        sys.stderr.buffer.write(done.stdout)
        sys.exit(done.returncode)


def provide_system_libraries() -> None:
    sys.path.insert(0, str(ROOT))
    from hrvworkbench.gui.system import how_to_install, missing_packages

    if not (packages := missing_packages()):
        return
    if os.geteuid() == 0 and shutil.which("apt-get"):
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        step("Looking for Qt's system libraries", "apt-get", "update", "-qq")
        step("Installing them", "apt-get", "install", "-y", "-qq", *packages)
    else:
        # The command line works without them, so this is no reason to stop.
        print(how_to_install(packages), file=sys.stderr)


def provide_environment(for_development: bool) -> None:
    """Made again whenever the lock file or the checkout's place has changed.

    Somebody who only runs the program gets none of the tools that test and build it.
    """
    inputs = b"".join(
        (ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml")
    )
    digest, stamp = hashlib.sha256(inputs + bytes(ROOT)).hexdigest(), ENVIRONMENT / "installed"
    wanted = f"{digest} {'development' if for_development else ''}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(wanted):
        return
    print("Setting up. This takes a few minutes, once.", file=sys.stderr)
    step("Making .venv", sys.executable, "-m", "venv", ENVIRONMENT)
    install = PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"
    if for_development:
        step(
            "Installing the libraries and the tools", *install, "--requirement", "requirements.lock"
        )
        step("Installing HRV Workbench", *install, "--editable", ".")
    else:
        constraint = "--constraint", "requirements.lock"
        step(
            "Installing HRV Workbench and its libraries",
            *install[:-1],
            *constraint,
            "--editable",
            ".[all]",
        )
    # An editable install is not compiled, and each batch worker would otherwise do that anew
    # wherever Python may not write its cache.
    step("Compiling", PYTHON, "-m", "compileall", "-q", "hrvworkbench")
    stamp.write_text(wanted)


def main() -> None:
    if sys.version_info < LEAST_PYTHON:
        sys.exit(f"HRV Workbench needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    task, *arguments = sys.argv[1:] or ["run"]
    if task not in ("run", "test", "lint", "build"):
        sys.exit(__doc__)
    provide_system_libraries()
    provide_environment(for_development=task != "run")
    if task == "run":
        call(PYTHON, "-m", "hrvworkbench", *(arguments or ["--demo"]), folder=Path.cwd())
    elif task == "test":
        call(PYTHON, "-m", "pytest", *(arguments or ["--quiet", "--numprocesses=2"]))
    elif task == "lint":
        call(PYTHON, "-m", "ruff", "check")
        call(PYTHON, "-m", "ruff", "format", "--check")
        for platform in (sys.platform, "win32"):  # Most users are on Windows, and CI is not.
            call(PYTHON, "-m", "mypy", "--platform", platform)
        call(PYTHON.with_name("lint-imports"))
    else:
        call(PYTHON, "packaging/build_application.py")


if __name__ == "__main__":
    main()
