from mjai_bot.ext.sweep import Sweep as Sweep
