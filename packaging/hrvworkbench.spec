# PyInstaller's recipe for the one-folder application. build_application.py runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs, collect_submodules

from hrvworkbench.model.version import PROGRAM, VERSION

root = Path(SPECPATH).parent
icon = str(root / "build" / "hrvworkbench.png")

analysis = Analysis(
    [str(root / "hrvworkbench" / "__main__.py")],
    pathex=[str(root)],
    # Our own modules are imported late and by name, and finufft loads its library with ctypes.
    hiddenimports=[
        *collect_submodules("hrvworkbench"), *collect_submodules("pydicom"), "h5py", "pyxdf",
    ],
    binaries=collect_dynamic_libs("finufft"),
    datas=[
        (str(root / "docs"), "hrvworkbench/docs"),
        (str(root / "resources"), "hrvworkbench/resources"),
        (str(root / "hrvworkbench" / "classify" / "*.npz"), "hrvworkbench/classify"),
        *collect_data_files("pyqtgraph", subdir="colors"),
    ],
    excludes=["hypothesis", "matplotlib", "mypy", "pandas", "pytest", "tkinter"],
)
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console,
               icon=None if sys.platform == "linux" else icon)


# On Windows and macOS a program has a window or a console, so there is one of each.
programs = [program("hrvworkbench", console=True)]
if sys.platform != "linux":
    programs.insert(0, program(PROGRAM, console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="hrvworkbench")

if sys.platform == "darwin":
    BUNDLE(folder, name=f"{PROGRAM}.app", icon=icon, version=VERSION,
           bundle_identifier="org.hrvworkbench.workbench",
           info_plist={"CFBundleExecutable": PROGRAM, "LSBackgroundOnly": False,
                       "NSHighResolutionCapable": True})
