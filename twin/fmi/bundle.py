"""All that `twin export` writes."""

from pathlib import Path

from twin import cache
from twin.errors import InputError, listing
from twin.fmi import ssp
from twin.fmi.export import Options
from twin.fmi.plan import Plan
from twin.fmi.split import Split


def bundle(plan: Plan, options: Options, folder: Path, with_ssp: bool) -> list[Path]:
    """The whole model as one FMU, an FMU for each unit, and the package that connects the units."""
    model, split = plan.own_model, plan.split
    if with_ssp and (foreign := [name for name, source in plan.file.units.items() if source.file]):
        raise InputError(
            f"{plan.path} puts a third party's FMU in the place of {listing(foreign)}, which --ssp cannot package."
        )
    if plan.file.units and model.name in split.daes:
        raise InputError(f"{model.path} has the name of one of its units, and so would its FMU. Rename the file.")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        whole = Split(model, (), plan.file.step_s).fmus([model.name], options)
        units = split.fmus(split.daes, options)
        contents = {f"{name}.fmu": path.read_bytes() for name, path in (whole | units).items()}
        if with_ssp:
            contents[f"{model.name}.ssp"] = ssp.package(split, units)
        for name, content in contents.items():
            cache.write(folder / name, content)
    except OSError as error:
        raise InputError(f"{error.filename or folder} cannot be written: {error.strerror}.") from None
    return [folder / name for name in contents]
