syllables = ["ka", "lo", "mi", "nu", "pe", "ra", "si", "to", "vu", "we", "xa", "yo", "zi"]
seed = 7
words = []
for _ in range(50000):
    word = ""
    for _ in range(3):
        seed = seed * 16807 % 2147483647
        word += syllables[seed % 13]
    words.append(word)
text = " ".join(words)

counts: dict[str, int] = {}
for _ in range(40):
    for token in text.split(" "):
        counts[token] = counts.get(token, 0) + 1

distinct = 0
highest = 0
for count in counts.values():
    distinct += 1
    if count > highest:
        highest = count
print(distinct, highest)
