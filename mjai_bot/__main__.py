"""`python -m mjai_bot` is the `mjai-bot` command."""

from mjai_bot.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
