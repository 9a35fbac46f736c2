"""The window. The only package that imports Qt."""

NO_DISPLAY = (
    "there is no display to open the window on. The command line works without one: "
    "see workbench evaluate --help, workbench certificate --help and workbench convert --help"
)
