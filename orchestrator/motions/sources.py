"""Records from whatever a user points at: suites, files, folders, zips, globs and manifests."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from orchestrator.errors import InputError, suggest
from orchestrator.motions.component import Component
from orchestrator.motions.files import Found, find_files, read_file
from orchestrator.motions.formats.channel import NotAccelerationError, NotARecordError
from orchestrator.motions.listed import Listed
from orchestrator.motions.manifest import manifest_table, read_toml_manifest
from orchestrator.motions.p695 import p695_components
from orchestrator.motions.reader import Given, Reader, refuse_by_extension
from orchestrator.motions.search_report import is_search_report
from orchestrator.shipped import shipped

# A file named so is a record, however little it looks like one: a failed download, say.
_RECORD_EXTENSIONS = (".at2", ".v2", ".v2a", ".v2c", ".smc", ".acc", ".asc", ".ns", ".ew", ".ud")
_UNNAMED_MANIFEST = "is a manifest. Name it as the source to apply what it says."


@dataclass
class Sources:
    """Gathers components, and every fault on the way, so that all are reported at once."""

    folder: Path
    given: Given
    normalized: bool
    reader: Reader
    components: list[Component] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    _not_acceleration: list[str] = field(default_factory=list)

    def add(self, source: str) -> None:
        before = len(self.components), len(self.faults)
        try:
            with ExitStack() as open_zips:
                for found in self._find(source, open_zips):
                    self._add_file(found)
        except InputError as error:
            self.faults.append(str(error))
        except OSError as error:
            self.faults.append(f"{source}: cannot be read: {error.strerror}. Check the path.")
        if names := self._not_acceleration:
            listed = ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3)
            self.reader.warn(f"{source}: passed over, as they are not accelerations: {listed}.")
            names.clear()
        if before == (len(self.components), len(self.faults)):
            self.faults.append(f"{source}: holds no acceleration records. Check the path.")

    def _find(self, source: str, open_zips: ExitStack) -> list[Found]:
        suites = shipped("records")
        if source.lower() in suites:
            return [Found(suites[source.lower()], source, by_name=True)]
        files = find_files(source, self.folder, open_zips) if source.strip() else []
        if not files:
            hint = "Check the path." if set(source) & set("/.*") else suggest(source, suites)
            raise InputError(f'no suite "{source}", and nothing at {self.folder / source}. {hint}')
        return files

    def _add_file(self, found: Found) -> None:
        if found.by_name and isinstance(found.file, Path) and _is_toml(found):
            self._add_toml(found.file)
            return
        try:
            self.components += self._read(found)
        except InputError as error:
            if found.by_name:
                self.faults.append(f"{found.file}: {error}")
            else:
                self._pass_over_or_refuse(found, error)

    def _pass_over_or_refuse(self, found: Found, error: InputError) -> None:
        name = found.name.lower()
        if isinstance(error, NotAccelerationError):
            self._not_acceleration += [] if name.endswith((".vt2", ".dt2")) else [found.name]
        elif isinstance(error, NotARecordError) and not name.endswith(_RECORD_EXTENSIONS):
            self.reader.warn(f"{found.file} is passed over: it {error}")
        else:
            self.faults.append(f"{found.file}: {error}")

    def _read(self, found: Found) -> list[Component]:
        refuse_by_extension(found.file)
        text = read_file(found.file)
        if is_search_report(text):
            if found.by_name:
                raise InputError("is a PEER search report. Name the folder that holds it.")
            return []
        if _is_toml(found):
            if "[[records]]" in text:
                raise NotARecordError(_UNNAMED_MANIFEST)
            return []
        table = manifest_table(text)
        if table is None:
            return self.reader.components(found, text, self.given)
        if found.by_name and isinstance(found.file, Path):
            return self._listed(found.file).from_csv(table)
        raise NotARecordError(_UNNAMED_MANIFEST)

    def _add_toml(self, path: Path) -> None:
        manifest = read_toml_manifest(path)
        for record_set in manifest.p695:
            self.components += p695_components(record_set, self.normalized)
        self.components += self._listed(path).from_toml(manifest)

    def _listed(self, path: Path) -> Listed:
        return Listed(path, self.reader, self.given, self.faults.append)


def _is_toml(found: Found) -> bool:
    return found.file.name.lower().endswith(".toml")
