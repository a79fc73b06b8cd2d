% t(Number, Sentence, Description, Parses, Phenomenon). No parses means ungrammatical.
t(1, "She sleeps.", @s, 1, valence).
t(2, "The cats sleep.", @s, 1, valence).
t(3, "The cat sees the cats.", @s, 1, valence).
t(4, "They see the cat.", @s, 1, valence).
t(5, "She sees.", @s, 0, valence).
t(6, "She sleeps the cat.", @s, 0, valence).
t(7, "Cat sleeps.", @s, 0, valence).
