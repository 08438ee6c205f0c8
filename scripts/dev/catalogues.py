"""Brings the gettext catalogues up to date with the source, and starts any that is missing."""

from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.pofile import read_po, write_po

from mjai_bot.language import LANGUAGES

PACKAGE = Path(__file__).parents[2] / "mjai_bot"
MARKS = dict.fromkeys(("phrase", "N_", "_", "_parts", "SaidError", "RefusalError"))
PLURAL_MARKS = dict.fromkeys(("counted", "_n"), (1, 2))


def templates() -> Catalog:
    found, kinds = Catalog(), [("**.py", "python"), ("**.js", "javascript")]
    options = {"**.js": {"parse_template_string": True, "jsx": False}}
    for file, _, text, _, _ in extract_from_dir(PACKAGE, kinds, options, MARKS | PLURAL_MARKS):
        found.add(text, locations=[(file, 0)])
    return found


def main() -> None:
    wanted = templates()
    for language in sorted(LANGUAGES.keys() - {"en"}):
        path, catalogue = PACKAGE / f"locales/{language}.po", Catalog(language, project="mjai-bot")
        if path.exists():
            with path.open("rb") as file:
                catalogue = read_po(file)
        catalogue.update(wanted, no_fuzzy_matching=True, update_creation_date=False)
        with path.open("wb") as file:
            write_po(file, catalogue, width=0, ignore_obsolete=True, include_lineno=False)
        print(f"{path.name}: {sum(not each.string for each in catalogue)} to translate")


if __name__ == "__main__":
    main()
