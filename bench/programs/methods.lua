local Account = {}
Account.__index = Account

function Account.new(class, balance)
  return setmetatable({balance = balance}, class)
end

function Account:fee()
  return 1
end

function Account:deposit(amount)
  self.balance = self.balance + (amount - self:fee())
  return self
end

function Account:total()
  return self.balance
end

local PremiumAccount = setmetatable({}, Account)
PremiumAccount.__index = PremiumAccount

function PremiumAccount:fee()
  return 0
end

local function trade(rounds)
  local plain = Account:new(0)
  local premium = PremiumAccount:new(100)
  local sum = 0
  for i = 0, rounds - 1 do
    sum = sum + plain:deposit(i % 5):total()
    sum = sum + premium:deposit(2):total()
  end
  return sum
end

print(trade(1500000))
