"""The command that runs the published cases."""

from pathlib import Path
from typing import Annotated

import typer

from twin.cli import options
from twin.cli.options import AsJson


def validate(
    source: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this source. May be repeated.")] = None,
    markdown: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the result there.")] = None,
    as_json: AsJson = False,
) -> None:
    """Run every published case, and set our values beside the published ones. Exit status 1 if one fails.

    Example: twin validate --source herold
    """
    from twin.reports import page
    from twin.validation import sources

    results = []
    with options.working() as tell:
        for each in sources.sources(source or ()):
            for case in each.cases:
                tell(f"{each.key}: {case.title}")
                results.append(sources.Result(each, case, list(case.run())))
    failed = sum(not check.passed for result in results for check in result.checks)
    if markdown:
        page.write(markdown, sources.markdown(results))
    if as_json:
        options.print_json({"passed": not failed, "cases": [result.as_json() for result in results]})
    else:
        for result in results:
            rows = ([*sources.cells(check), sources.verdict(check)] for check in result.checks)
            title = f"{result.source.key}: {result.case.title}"
            options.print_rows(title, ("Quantity", "Published", "Ours", "Allowed", "Result"), rows)
            reasons = dict.fromkeys(f"Known deviation: {check.reason}" for check in result.checks if check.reason)
            print(*reasons, "", sep="\n")
        print(f"{failed} of {sum(len(result.checks) for result in results)} checks failed.")
    if failed:
        raise typer.Exit(1)


COMMANDS = (validate,)
