# PyInstaller's recipe for one folder with both commands. `python packaging/build.py` runs it.
import sys
from importlib.metadata import version
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules, copy_metadata

HERE = Path(SPECPATH)
ROOT = HERE.parent
ICON = ROOT / "resources" / "icons" / ("fabplan.icns" if sys.platform == "darwin" else "fabplan.ico")
COMMANDS = {"fabplan": False, "fabplan-cli": True}  # whether each has a console

# The optional cluster, and what libraries import for features that Fabplan does not use.
LEFT_OUT = """
    dask distributed tornado matplotlib tkinter IPython pytest _pytest hypothesis mypy setuptools
    pkg_resources openpyxl odf xlwt pyarrow sqlite3 jinja2 lxml yaml rich pygments cma psutil
    readline pyqtgraph.opengl pyqtgraph.examples pyqtgraph.jupyter PySide6.QtNetwork
    PySide6.QtQml PySide6.QtQuick PySide6.QtDBus numba.np.ufunc.tbbpool fsspec PIL._avif
    PIL._webp statsmodels.tsa.statespace
""".split()
# Parts of Qt that its hooks add, and the system's libraries that only those parts load.
UNUSED_FILES = """
    Qt6Qml Qt6Quick Qt6Pdf Qt6VirtualKeyboard Qt6Network libqpdf libqvnc tuiotouch egldevice
    translations libqgtk3 libgtk libgdk libcairo libpango libpixman libgio- libkrb5 libgssapi
""".split()


def module_name(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


sources = [path for top in ("engine", "planner_gui") for path in (ROOT / top).rglob("*.py")]
# numba caches a kernel only if its source is a file, and the cache is named by the engine's sources.
modes = {"engine": "pyz+py"}
modes |= {module_name(path): "py" for path in sources if b"@kernel" in path.read_bytes()}

analysis = Analysis(
    [str(HERE / "entry.py")],
    pathex=[str(ROOT)],
    # Commands, panes and the public names are all imported by name.
    hiddenimports=[*map(module_name, sources), *collect_submodules("pymoo.functions")],
    datas=[
        (str(ROOT / "resources"), "fabplan_resources"),
        (str(ROOT / "engine" / "__init__.pyi"), "engine"),
        *copy_metadata("fabplan"),
        *copy_metadata("moocore"),
    ],
    excludes=[*LEFT_OUT, "fabplan_resources"],
    module_collection_mode=modes,
)
files = [
    entry
    for entry in (*analysis.binaries, *analysis.datas)
    if not any(part in entry[0] for part in (*UNUSED_FILES, "__pycache__"))
]
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=str(ICON))
    for name, console in COMMANDS.items()
]
folder = COLLECT(*programs, files, name="fabplan", upx=False)

if sys.platform == "darwin":
    PROJECT_TYPE = "org.fabplan.project"
    BUNDLE(
        folder,
        name="Fabplan.app",
        icon=str(ICON),
        bundle_identifier="org.fabplan.Fabplan",
        version=version("fabplan"),
        info_plist={
            "CFBundleExecutable": "fabplan",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Fabplan project",
                    "CFBundleTypeRole": "Editor",
                    "CFBundleTypeIconFile": ICON.name,
                    "LSItemContentTypes": [PROJECT_TYPE],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": PROJECT_TYPE,
                    "UTTypeConformsTo": ["public.data"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["fabplan"]},
                }
            ],
        },
    )
