"""A copy of the venue file and its product files, kept in the journal so that a backup has them."""

import os
from pathlib import Path, PurePath
from typing import Final

import msgspec
import tomlkit

from flexengine.inputs.problems import InputError
from flexengine.inputs.text import read_text
from flexengine.inputs.toml import TomlFile
from flexengine.journal.records import JournalError
from flexengine.journal.store import Changes, Journal

VENUE_FILE: Final = "venue.toml"

_KEY = "journal/settings-files"


class SettingsFiles(msgspec.Struct, frozen=True):
    """The text of each file, by its name in one flat folder."""

    texts: dict[str, str]

    @staticmethod
    def read(venue_file: Path) -> "SettingsFiles":
        """Product files may be anywhere, so the copy of the venue file names their copies."""
        paths = TomlFile(venue_file).data.get("product_files", [])
        if not (isinstance(paths, list) and all(isinstance(path, str) for path in paths)):
            raise InputError(f"{venue_file}: product_files should be a list of file names")
        texts = {
            _copy_name(number, path): read_text(venue_file.parent / path)
            for number, path in enumerate(paths, 1)
        }
        text = read_text(venue_file)
        if texts:
            try:
                document = tomlkit.parse(text)
            except ValueError:
                # As in TomlFile: text pasted from a web page may be spaced with no-break spaces.
                document = tomlkit.parse(text.replace("\xa0", " "))
            document["product_files"] = list(texts)
            text = tomlkit.dumps(document)
        return SettingsFiles(texts | {VENUE_FILE: text})

    @staticmethod
    async def load(journal: Journal) -> "SettingsFiles | None":
        row = await journal.row(_KEY)
        try:
            return None if row is None else msgspec.json.decode(row, type=SettingsFiles)
        except msgspec.DecodeError:
            message = "the journal's copy of the venue file is damaged; give --config FILE"
            raise JournalError(message) from None

    async def store(self, journal: Journal) -> None:
        changes = Changes()
        changes.put(_KEY, msgspec.json.encode(self))
        await journal.append([], changes)

    def write(self, folder: Path) -> Path:
        """Returns the venue file. A file that is already there is never replaced."""
        for name, text in self.texts.items():
            path = folder / PurePath(name).name
            try:
                if not path.exists():
                    _write_whole(path, text)
            except OSError as error:
                raise JournalError(f"{path}: cannot be written: {error.strerror}") from None
        return folder / VENUE_FILE

    def differing_in(self, folder: Path) -> list[Path]:
        """After `write`, the files that hold some other text."""
        paths = {folder / PurePath(name).name: text for name, text in self.texts.items()}
        return [path for path, text in paths.items() if read_text(path) != text]


def _copy_name(number: int, path: str) -> str:
    """A restored venue's product files are such copies already, and keep their names."""
    prefix = f"product-{number}-"
    return prefix + PurePath(path).name.removeprefix(prefix)


def _write_whole(path: Path, text: str) -> None:
    """Part of a venue file may be valid, so it gets its name only once it is all on the disk."""
    draft = path.with_name(f"{path.name}.part")
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
