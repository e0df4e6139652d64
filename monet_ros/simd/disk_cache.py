"""Keeps a kernel's machine code on disk. Whatever is wrong there costs only a compilation.

Numba's own files have no checksum, so it fails on an empty one and runs the code in a garbled one.
"""

import hashlib
import logging
import pickle
import uuid
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_log = logging.getLogger(__name__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class DiskCache(FunctionCache):
    """Numba's cache in Numba's folder, with other files. The function's name must hash its code."""

    def __init__(self, function: FunctionType, purpose: str) -> None:
        super().__init__(function)
        self._purpose = purpose
        self._cache_file: Any = _CheckedFiles(Path(self.cache_path), self._impl.filename_base)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Numba's own would first load all that it needs to compile, which a robot can spare."""
        try:
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling may raise anything, as for a class that has moved
            _log.debug("Cannot load %s from %s.", self._purpose, self.cache_path, exc_info=True)
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError as error:
            _log.warning(
                "Cannot keep %s in %s (%s), so the next run compiles it again. "
                "Set NUMBA_CACHE_DIR to a folder that can be written.",
                self._purpose,
                self.cache_path,
                error.strerror or error,
            )


class _CheckedFiles:
    """One for each signature and processor, behind a checksum. There is no index to go wrong."""

    def __init__(self, folder: Path, stem: str) -> None:
        self._folder, self._stem = folder, stem

    def load(self, key: Any) -> Any:
        path = self._path(key)
        if not path.is_file():
            return None
        content = path.read_bytes()
        checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(payload) if checksum == _checksum(path, payload) else None

    def save(self, key: Any, data: Any) -> None:
        path, payload = self._path(key), dumps(data)
        partial = self._folder / f"{uuid.uuid4().hex}.tmp"  # workers may all be writing at once
        try:
            partial.write_bytes(_checksum(path, payload) + payload)
            with suppress(OSError):
                path.rmdir()  # an empty folder in its place
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr((numba.__version__, key)).encode())
        return self._folder / f"{self._stem}.{digest.hexdigest()[:16]}.nbc"


def _checksum(path: Path, payload: bytes) -> bytes:
    """With the name, so that one kernel's code cannot pass for another's."""
    return hashlib.sha256(path.name.encode() + payload).digest()
