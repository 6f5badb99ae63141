"""Finished blocks of a long run, kept in a text file: a header, then a line of JSON for each, after its checksum."""

import hashlib
import json
from pathlib import Path

import numpy as np

from bestimate.arrays import Floats
from bestimate.errors import HostError, InputError

CHECKPOINT_FORMAT_VERSION = 1
_MARK = b"bestimate checkpoint\n"


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _line(record: object) -> bytes:
    text = json.dumps(record).encode()
    return f"{digest(text)} ".encode() + text + b"\n"


class Checkpoint:
    """Without a path it keeps nothing on disk. A last line with no end is a block that a kill cut short."""

    def __init__(self, path: Path | None = None, inputs: str = "") -> None:
        self.path, self.blocks = path, dict[str, Floats]()
        if path is None:
            return
        header = _MARK + _line({"format_version": CHECKPOINT_FORMAT_VERSION, "inputs": inputs})
        try:
            content = path.read_bytes() if path.exists() else b""
            whole = b"" if header.startswith(content) else content[: content.rfind(b"\n") + 1] or content
            if whole:
                self._load(whole, inputs)
            with path.open("ab") as file:
                file.truncate(len(whole))
                file.write(b"" if whole else header)
        except OSError as error:
            raise HostError(f"cannot use the checkpoint {path}: {error.strerror or error}") from None

    def _load(self, content: bytes, inputs: str) -> None:
        cure = "delete it, or name another file in the setting checkpoint"
        lines = [line.partition(b" ") for line in content.removeprefix(_MARK).splitlines()]
        if not (
            content.startswith(_MARK) and lines and all(check == digest(text).encode() for check, _, text in lines)
        ):
            raise InputError(f"the checkpoint {self.path} is damaged, or is not a checkpoint; {cure}")
        header, *blocks = (json.loads(text) for *_, text in lines)
        if header.get("format_version") != CHECKPOINT_FORMAT_VERSION:
            raise InputError(f"the checkpoint {self.path} needs a later version of Bestimate")
        if header["inputs"] != inputs:
            raise InputError(f"the checkpoint {self.path} comes from other inputs or another version; {cure}")
        self.blocks = {block["key"]: np.array(block["values"]) for block in blocks}

    def keep(self, key: str, values: Floats) -> None:
        self.blocks[key] = values
        if self.path:
            try:
                with self.path.open("ab") as file:
                    file.write(_line({"key": key, "values": values.tolist()}))
            except OSError as error:
                raise HostError(f"cannot write the checkpoint {self.path}: {error.strerror or error}") from None
