"""The words of the explanations, each with its meaning in a sentence."""

from mjai_bot.language import N_

# Inside a sentence these need no note.
EVERYDAY = (
    "value",
    "loss",
    "win",
    "worth",
    "riichi",
    "ron",
    "tsumo",
    "han",
    "aims at",
    "tenpai",
    "rating",
)

TERMS = {
    # The figures
    N_("value"): N_("The rank points that you can expect at the end of the game after this move."),
    N_("rank points"): N_(
        "What the final places are worth. Every value and loss is counted in them."
    ),
    N_("loss"): N_("The value of the bot's move less the value of yours, in rank points."),
    N_("rating"): N_(
        "Of 100: how much you avoided of what moves at random would lose. Losses within the bot's"
        " own error do not count."
    ),
    N_("shanten"): N_("How many useful draws the hand is from tenpai."),
    N_("tenpai"): N_("One tile from a complete hand."),
    N_("noten"): N_("Not tenpai. At a draw, the noten players pay those who are tenpai."),
    N_("ukeire"): N_("How many unseen tiles would bring the hand a step nearer to a win."),
    N_("win"): N_("The chance of winning this hand after the move."),
    N_("worth"): N_("The mean points of your win, if it comes."),
    N_("deal-in"): N_("The chance that an opponent wins on the tile that you let go now."),
    N_("aims at"): N_(
        "The yaku that cost the hand no step, or one step for a flush or a yakuman. For an open "
        "hand with none, the nearest."
    ),
    N_("search error"): N_(
        "Values are estimates. A loss this small may be the bot's fault, not yours."
    ),
    # Play
    N_("riichi"): N_("Staking 1,000 on a closed tenpai hand, which is then locked. It is a yaku."),
    N_("damaten"): N_("Staying tenpai without riichi for the rest of the hand."),
    N_("furiten"): N_(
        "A tile that you wait on is in your river, or you let it pass, so you cannot ron."
    ),
    N_("ron"): N_("A win on another player's discard, which that player pays alone."),
    N_("tsumo"): N_("A win on one's own draw, which all three pay."),
    N_("fold"): N_("To choose a safer tile against a threat, at a cost to one's own hand."),
    N_("yaku"): N_("A scoring pattern. A hand needs at least one to win."),
    N_("han"): N_("Each han about doubles a hand's points, up to mangan."),
    N_("fu"): N_("Minor points for a hand's sets, pair and wait."),
    N_("dora"): N_("A bonus tile: a han each, but not a yaku. Red fives count too."),
    N_("ura dora"): N_("Hidden dora that only a winner in riichi turns over."),
    N_("honba"): N_("A counter for a repeated or drawn hand, which adds to the next win."),
    # Safety
    N_("genbutsu"): N_("Safe by furiten: that player discarded it, or let it pass in riichi."),
    N_("just passed"): N_("Safe for now: that player let it pass since their last turn."),
    N_("no wait left"): N_("Safe: every wait on it needs a tile that is gone, or is furiten."),
    N_("suji"): N_("Furiten rules out every two-sided wait on it, but not the other waits."),
    N_("half suji"): N_("Furiten rules out one of the two two-sided waits on it."),
    N_("no suji"): N_("Nothing rules out a two-sided wait on it, the commonest kind."),
    N_("kabe"): N_("You see all four of a neighbouring tile, so no two-sided wait on it is left."),
    N_("one chance"): N_(
        "You see three of a neighbouring tile, so a two-sided wait needs the last one."
    ),
    N_("last honour"): N_(
        "At most one copy is unseen: only a single wait or kokushi can win on it."
    ),
    N_("seen honour"): N_(
        "An honour with a copy on the table. Only a pair or single wait can win on it."
    ),
    N_("live honour"): N_("An honour with no copy on the table, so somebody may well hold a pair."),
    # Yaku
    N_("yakuhai"): N_("A triplet of dragons, of your seat wind or of the round wind."),
    N_("tanyao"): N_("No ones, nines or honours."),
    N_("pinfu"): N_("A closed hand of four runs and a plain pair, with a two-sided wait."),
    N_("iipeikou"): N_("The same run twice, in a closed hand."),
    N_("sanshoku"): N_("The same run in all three suits."),
    N_("ittsu"): N_("123, 456 and 789 of one suit."),
    N_("chanta"): N_("A one, a nine or an honour in every set and in the pair."),
    N_("toitoi"): N_("Four triplets."),
    N_("chiitoitsu"): N_("Seven pairs."),
    N_("honitsu"): N_("One suit and honours."),
    N_("chinitsu"): N_("One suit only."),
    N_("kokushi"): N_("Thirteen orphans: one of every terminal and honour, and a pair among them."),
    N_("ippatsu"): N_("A win within a turn of riichi, with no call between."),
    N_("menzen tsumo"): N_("A closed hand won on its own draw."),
    N_("double riichi"): N_("Riichi on the first discard."),
    N_("renhou"): N_("A win on a discard before one's first draw."),
    N_("nagashi mangan"): N_(
        "A mangan at a draw for discarding only terminals and honours, none called."
    ),
    N_("haitei"): N_("A win on the last draw of the wall."),
    N_("houtei"): N_("A win on the last discard of the hand."),
    N_("rinshan"): N_("A win on the tile drawn for a kan."),
    N_("chankan"): N_("A win on the tile that another player adds to a pon: the kan is robbed."),
    N_("seat wind"): N_("A triplet of your own wind."),
    N_("round wind"): N_("A triplet of the round's wind."),
    N_("haku"): N_("A triplet of white dragons."),
    N_("hatsu"): N_("A triplet of green dragons."),
    N_("chun"): N_("A triplet of red dragons."),
    N_("sanshoku doukou"): N_("The same triplet in all three suits."),
    N_("sanankou"): N_("Three concealed triplets."),
    N_("sankantsu"): N_("Three kans."),
    N_("shousangen"): N_("Two triplets and a pair of dragons."),
    N_("honroutou"): N_("Only ones, nines and honours."),
    N_("ryanpeikou"): N_("Two runs, each twice, in a closed hand."),
    N_("junchan"): N_("A one or a nine in every set and in the pair."),
    N_("tenhou"): N_("The dealer's win on the deal."),
    N_("chiihou"): N_("A non-dealer's win on the first draw."),
    N_("daisangen"): N_("Triplets of all three dragons."),
    N_("suuankou"): N_("Four concealed triplets."),
    N_("tsuuiisou"): N_("Only honours."),
    N_("ryuuiisou"): N_("Only green tiles."),
    N_("chinroutou"): N_("Only ones and nines."),
    N_("chuuren"): N_("1112345678999 and one more of the suit, closed."),
    N_("daisuushii"): N_("Triplets of all four winds."),
    N_("shousuushii"): N_("Three triplets and a pair of winds."),
    N_("suukantsu"): N_("Four kans."),
}
