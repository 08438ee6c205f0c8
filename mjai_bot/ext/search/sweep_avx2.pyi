from mjai_bot.ext.search.sweep import Sweep as Sweep
