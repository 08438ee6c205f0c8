"""`mjai-bot serve`: tables for bots over mjai, and a site to play and study on."""

import argparse
import asyncio
import logging
import signal
import webbrowser
from pathlib import Path
from urllib.parse import quote

from platformdirs import user_data_path

from mjai_bot.cli.options import add_rules_option, number, seconds
from mjai_bot.serve.guard import is_loopback
from mjai_bot.serve.server import Running, serving
from mjai_bot.serve.settings import (
    LOOPBACK,
    STRENGTHS,
    Limits,
    Settings,
    checked_name,
    player_of,
    refereed_rules,
    self_contained,
)
from mjai_bot.table.specs import DIALECTS, PlayerSpec, parse_spec
from mjai_bot.table.table import new_player

_ANY_ADDRESS = {"0.0.0.0": LOOPBACK, "::": "::1"}


def configure(parser: argparse.ArgumentParser) -> None:
    port = number(int, 0, 65535)
    parser.add_argument("--open", action="store_true", help="open the site in a browser")
    parser.add_argument(
        "--data",
        type=Path,
        default=user_data_path("mjai-bot", appauthor=False),
        metavar="DIR",
        help="for logs and unfinished games (default: %(default)s)",
    )
    add = parser.add_argument_group("the network").add_argument
    add("--host", default=LOOPBACK, help="0.0.0.0 lets other machines in (default: %(default)s)")
    add("--port", type=port, default=Settings.port, help="of the site (default: %(default)s)")
    add(
        "--mjai-port",
        type=port,
        default=Settings.mjai_port,
        metavar="PORT",
        help="for bots (default: %(default)s); 0 takes any free port",
    )
    add("--allow-host", action="append", metavar="NAME", help="a name by which the site is reached")
    for flag, default, what in (
        ("--tables", Limits.tables, "played at once"),
        ("--connections", Limits.connections, "on each port"),
    ):
        add(
            flag, type=number(int, 1), default=default, metavar="N", help=f"most {what} ({default})"
        )
    rooms = parser.add_argument_group("the rooms")
    add = rooms.add_argument
    add(
        "--room",
        action="append",
        metavar="NAME[:N]",
        help="a room, whose games begin with N guests, or else after --wait (default: default)",
    )
    add(
        "--wait",
        type=seconds,
        default=Settings.wait,
        metavar="SECONDS",
        help="from the first guest until the empty seats are filled (default: %(default)g)",
    )
    add(
        "--player",
        action="append",
        help=f"who fills the next empty seat: {', '.join(STRENGTHS)}, or [NAME=]bot:OPTIONS "
        "as in `match` (default: default)",
    )
    add_rules_option(rooms)
    add("--length", choices=("east", "half"), help="default: half")
    add(
        "--timeout",
        type=seconds,
        default=Settings.timeout,
        metavar="SECONDS",
        help="for each reply (default: %(default)g)",
    )
    add(
        "--penalty",
        choices=("game", "move"),
        default=Settings.penalty,
        help="what a bot's late or illegal reply costs it (default: %(default)s)",
    )
    add("--games", type=number(int, 1), metavar="N", help="stop after so many games in the rooms")
    add(
        "--seed",
        type=number(int, 0, 2**62),
        metavar="N",
        help="repeatable walls, which are no secret",
    )


def run(args: argparse.Namespace) -> int:
    if not args.host.strip():
        raise ValueError("--host needs an address; 0.0.0.0 is all of this machine's")
    settings = Settings(
        data=args.data.expanduser(),
        host=args.host,
        port=args.port,
        mjai_port=args.mjai_port,
        host_names=tuple(args.allow_host or ()),
        rules=refereed_rules(args.rules, args.length),
        rooms=dict(map(_room, args.room or ["default"])),
        players=_players(args.player or ["default"]),
        wait=args.wait,
        timeout=args.timeout,
        penalty=args.penalty,
        games=args.games,
        seed=args.seed,
        limits=Limits(tables=args.tables, connections=args.connections),
    )
    logging.basicConfig(format="%(asctime)s %(message)s", datefmt="%H:%M:%S")
    logging.getLogger("mjai_bot.serve").setLevel(logging.INFO)
    asyncio.run(_serve(settings, args.open))
    return 0


def _room(text: str) -> tuple[str, int | None]:
    name, colon, guests = text.partition(":")
    if not name or "/" in name or (colon and guests not in ("1", "2", "3", "4")):
        raise ValueError(f"--room {text}: give a name without a slash, and maybe :1 to :4 guests")
    return checked_name(name), int(guests) if colon else None


def _players(texts: list[str]) -> tuple[PlayerSpec, ...]:
    if len(texts) > 3:
        raise ValueError("--player is given more than three times, but a guest takes one seat")
    specs = tuple(player_of(text) if text in STRENGTHS else parse_spec(text) for text in texts)
    for spec in specs:
        if spec.kind in DIALECTS:
            raise ValueError(f"player {spec.name!r} is not built in; start it with a room's URL")
        if any(spec.name == other.name and spec.identity != other.identity for other in specs):
            raise ValueError(f"two different players are named {spec.name!r}")
        new_player(spec, 0)  # a wrong option is refused now, and not at a table
    return tuple(map(self_contained, specs))


async def _serve(settings: Settings, open_browser: bool) -> None:
    loop = asyncio.get_running_loop()
    async with serving(settings) as running:
        signal.signal(signal.SIGTERM, lambda *_: loop.call_soon_threadsafe(running.lobby.done.set))
        site = _announce(settings, running)
        if open_browser:
            loop.run_in_executor(None, webbrowser.open, site)
        await running.lobby.done.wait()
    if unsaved := running.lobby.keeper.unsaved:
        raise ValueError(f"the games of these tables could not be saved: {', '.join(unsaved)}")
    if broken_off := running.lobby.broken_off:
        raise ValueError(f"a fault in the server broke off {broken_off} of the rooms' games")


def _announce(settings: Settings, running: Running) -> str:
    """Prints the addresses, and returns the site's."""
    host = _ANY_ADDRESS.get(settings.host, settings.host)
    host = f"[{host}]" if ":" in host else host
    site = f"http://{host}:{running.port}/"
    lines = [f"Play and study:  {site}"]
    for room in settings.rooms:
        lines.append(f"Bots join:       mjsonp://{host}:{running.mjai_port}/{quote(room)}")
    lines.append(f"Games are kept:  {settings.data / 'games'}")
    if not is_loopback(settings.host):
        lines.append(f"Your library:    {site}library/{running.lobby.keeper.library.key}")
        lines.append("Whoever can reach this machine can play here, and nothing is encrypted.")
    print("\n".join(lines), flush=True)
    return site
