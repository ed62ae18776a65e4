class Account:
    def __init__(self, balance: int) -> None:
        self.balance = balance

    def fee(self) -> int:
        return 1

    def deposit(self, amount: int) -> "Account":
        self.balance += amount - self.fee()
        return self

    def total(self) -> int:
        return self.balance


class PremiumAccount(Account):
    def fee(self) -> int:
        return 0


def trade(rounds: int) -> int:
    plain = Account(0)
    premium = PremiumAccount(100)
    total = 0
    for i in range(rounds):
        total += plain.deposit(i % 5).total()
        total += premium.deposit(2).total()
    return total


print(trade(1500000))
