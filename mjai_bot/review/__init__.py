"""The bot's advice on a typed position or a recorded game, as JSON, as text and as a page.

`replay` finds a seat's choices in a record and `position` builds one from typed tiles. `advice`
prices a choice, and `report` gathers a game's. `text` and `page` only show what those return.
"""
