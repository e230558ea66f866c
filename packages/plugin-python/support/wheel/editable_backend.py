"""A build backend, as in PEP 660, whose editable wheel lies unpacked beside it."""

from pathlib import Path
from zipfile import ZipFile


def build_editable(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    folder = Path(__file__).with_name("wheel")
    name = f"{next(folder.glob('*.dist-info')).stem}-py3-none-any.whl"
    with ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path in sorted(folder.rglob("*")):
            if path.is_file():
                wheel.write(path, path.relative_to(folder))
    return name
