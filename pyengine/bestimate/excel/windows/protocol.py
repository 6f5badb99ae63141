"""What the VBA and the Python sides must agree on."""

UDF_MODULE = "bestimate.excel.windows.udfs"
ERROR_TAG = "#BESTIMATE-REFUSES!"
XLWINGS_VERSION = "0.37.8"
"""Part of the DLL's name, so xlwings is pinned to it."""
SERVICES = (
    "cancel_run",
    "describe_engine",
    "diagnose",
    "import_eiopa",
    "poll_run",
    "prepare_run",
    "show_manual",
    "start_run",
    "template_path",
)
