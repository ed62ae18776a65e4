class Entry:
    older: "Entry"
    newer: "Entry"

    def __init__(self, key: str) -> None:
        self.key = key


class Cache:
    def __init__(self, room: int) -> None:
        self.room = room
        self.entries: dict[str, Entry] = {}
        self.head = Entry("")
        self.head.older = self.head
        self.head.newer = self.head

    def unlink(self, entry: Entry) -> None:
        entry.newer.older = entry.older
        entry.older.newer = entry.newer

    def link_first(self, entry: Entry) -> None:
        entry.older = self.head.older
        entry.newer = self.head
        self.head.older.newer = entry
        self.head.older = entry

    def touch(self, key: str) -> bool:
        entry = self.entries.get(key)
        if entry:
            self.unlink(entry)
            self.link_first(entry)
            return True
        if self.room == 0:
            oldest = self.head.newer
            self.unlink(oldest)
            del self.entries[oldest.key]
        else:
            self.room -= 1
        entry = Entry(key)
        self.entries[key] = entry
        self.link_first(entry)
        return False


cache = Cache(5000)
seed = 1
hits = 0
for _ in range(500000):
    seed = seed * 16807 % 2147483647
    if cache.touch(f"key{seed % 8000}"):
        hits += 1
print(hits)
