limit = 1000000
found = 0
for _ in range(5):
    is_prime = []
    for _ in range(limit + 1):
        is_prime.append(True)
    for n in range(2, limit + 1):
        if is_prime[n]:
            found += 1
            multiple = n * n
            while multiple <= limit:
                is_prime[multiple] = False
                multiple += n
print(found)
