total = 0
i = 0
while i < 12000000:
    if i % 3 == 0:
        total += i * 2
    else:
        total += 1
    total %= 1000003
    i += 1
print(total)
