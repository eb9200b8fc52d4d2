"""`flpdsl evaluate`."""

from functools import partial

import click

from flpdsl.cli import common, outputs, running


@click.command("evaluate", cls=common.OneLayoutCommand)
@click.argument("path", metavar="MODEL")
@common.layout_option
@common.threads_option
@common.report_option
@common.json_option
@common.set_option
def command(
    path: str, wanted: str | None, threads: int | None, report: str | None, as_json: bool, params: dict[str, str]
) -> None:
    """Score one layout, or list why it is infeasible."""
    model, files = common.load_with_files(path, params)
    layout = common.find_layout(model, wanted)
    outputs.reserve("--report", report, outputs.inputs(model, files, [wanted]))

    from flpdsl.api.solving import evaluate

    with running.compile_notice():
        result = evaluate(model, layout, threads=threads)
        writes = [partial(outputs.save_report, report, result, None)] if report else []
        running.deliver(partial(running.show_result, result, as_json), writes)
