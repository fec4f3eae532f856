"""`fairopt generate`."""

from __future__ import annotations

from typing import Any

import click

from fairopt.cli import options
from fairopt.cli.console import tell
from fairopt.cli.help import Command
from fairopt.problem.errors import some


@click.command("generate", cls=Command, epilog="fairopt generate planted --vertices 20 --seed 1 --output planted.json")
@click.argument("family")
@click.option("--output", required=True, metavar="PATH", help="A .json or .graphml file. With --count, a folder.")
@click.option("--count", type=int, metavar="N", help="Write N instances, with the seeds counted up from --seed.")
@click.option("--vertices", "--n", "-n", "n", default=20, metavar="N", help="The number of vertices.")
@click.option("--color-count", "--colors", "colors", default=2, metavar="N", help="The number of colors.")
@click.option("--clusters", default=3, metavar="N", help="The number of hidden clusters.")
@click.option("--noise", default=0.1, metavar="SHARE", help="Flipped signs, or the spread of the vectors.")
@click.option("--bias", default=0.5, metavar="SHARE", help="Vertices whose color decides their hidden cluster.")
@click.option("--theta", default=0.5, metavar="SHARE", help="Similar pairs, for embedding and random.")
@options.seed
def command(family: Any, output: str, count: int | None, **chosen: Any) -> None:
    """Write a seeded instance, or one for each student of a class.

    FAMILY is planted, embedding, random, bridge or crossing.
    """
    from fairopt.formats.writing.atomic import make_folder
    from fairopt.formats.writing.write import write_instance
    from fairopt.problem.building.generators import generate

    if count is None:
        instance = generate(family, **chosen)
        write_instance(instance, output)
        tell(f"wrote {output}: {instance.describe()}")
        return
    instances = generate(family, count=count, **chosen)
    folder = make_folder(output)
    for instance in instances:
        write_instance(instance, folder / f"{instance.name}.json")
    tell(f"wrote {some(count, 'instance')} to {output}, from {instances[0].name}.json on")
    if repeats := count - len({instance.fingerprint for instance in instances}):
        tell(f"{repeats} of them repeat another one. More vertices or more noise make them differ", "note")
