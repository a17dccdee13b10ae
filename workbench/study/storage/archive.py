"""Moving the work of earlier studies out of an output folder, which gets shared, and back again.

A certificate, a checkpoint or a method's output tells of its graph, and may name the vertices.
When a study no longer asks for such a run, it goes to the folder's archive: a second store, among
the user's own data. A run that is only numbers stays where it is.
"""

import logging
import os
import shutil
from collections.abc import Collection, Mapping
from pathlib import Path

from platformdirs import user_data_path

from workbench.instances.errors import InputError, file_errors
from workbench.methods.user.file_states import STORE
from workbench.study.storage.store import Store, open_store

log = logging.getLogger("workbench")

CHECKPOINTS = "checkpoints"


def checkpoint_file(folder: Path, key: str) -> Path:
    """Where a study keeps the unfinished proof of the run with this key."""
    return folder.absolute() / CHECKPOINTS / f"{key}.checkpoint"


def bring_back(store: Store, folder: Path, former_keys: Mapping[str, str]) -> None:
    """Gather in the folder what there is of some runs, under their keys of today.

    Args:
        former_keys: For each run's key, the one that it had in earlier formats.
    """
    if (name := store.archive_name()) and ((place := _archive(name)) / STORE).is_file():
        here, saved = store.keys(), _checkpoints_in(place)
        with open_store(place) as archive:
            there = archive.keys()
            missing = (pair for pair in former_keys.items() if here.isdisjoint(pair))
            keys = [key if key in there else former for key, former in missing]
            store.take((key, row) for key in keys for row in archive.history(key))
            for key in saved.intersection([*former_keys, *former_keys.values()]):
                _move_checkpoint(place, key, folder, key)
    renamed = {former: key for key, former in former_keys.items() if former != key}
    store.change_keys(renamed)
    for former in renamed.keys() & _checkpoints_in(folder):
        _move_checkpoint(folder, former, folder, renamed[former])


def set_aside(store: Store, folder: Path, wanted: Collection[str]) -> None:
    """Archive what tells of the graphs of the runs whose keys are not `wanted`."""
    runs = store.keys(revealing=True).difference(wanted)
    checkpoints = _checkpoints_in(folder).difference(wanted)
    if not (runs or checkpoints):
        return
    place = _archive(store.archive_name(create=True))
    try:
        with open_store(place) as archive:
            archive.take((key, row) for key in runs for row in store.history(key))
            for key in checkpoints:
                _move_checkpoint(folder, key, place, key)
    except InputError as error:
        raise InputError(
            f"{error}; the runs of an earlier study in {folder} were to be kept there. Set "
            "WORKBENCH_CACHE to another place, or choose a new output folder"
        ) from error
    store.remove(runs)
    log.info(f"Moved {len(runs | checkpoints)} runs that this study does not use to {place}.")


def copy_checkpoint(source: Path, target: Path) -> None:
    """In one step, also from another disk."""
    with file_errors(source, "copy"):
        target.parent.mkdir(exist_ok=True)
        Path(shutil.copyfile(source, target.with_suffix(".part"))).replace(target)


def _archive(name: str) -> Path:
    """Not in the system's cache folder, which may be emptied at any time."""
    home = os.environ.get("WORKBENCH_CACHE") or user_data_path("modularity-workbench")
    return Path(home).expanduser() / "archives" / name


def _checkpoints_in(folder: Path) -> set[str]:
    return {file.stem for file in (folder / CHECKPOINTS).glob("?" * 64 + ".checkpoint")}


def _move_checkpoint(folder: Path, key: str, to_folder: Path, to_key: str) -> None:
    copy_checkpoint(checkpoint_file(folder, key), checkpoint_file(to_folder, to_key))
    checkpoint_file(folder, key).unlink()
