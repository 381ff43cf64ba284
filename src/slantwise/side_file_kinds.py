"""The kinds of file that a well may have beside its log.

Each is a column of the well sheet and a field of `Source`. From this table follow the reruns after an edit, and the
hashes in `wells`, in `run.json` and on the well's page.
"""

SIDE_FILES = {
    "survey": "deviation survey",
    "tops": "formation tops",
    "checkshots": "checkshots",
    "picks": "offset picks",
    "formations": "Thomsen parameters by formation",
    "seismic": "seismic trace",
}
HASH_COLUMNS = {kind: f"{kind}_sha256" for kind in SIDE_FILES}
